using System.Collections;
using System.Text;

namespace MiniGrpc;

/// <summary>google.protobuf.Empty</summary>
public record Empty;

/// <summary>
/// The proto3 wire format for positional records: parameter n is field number n.
/// A field is a bool, int (int32), long (int64), enum, float, string, record, or a List of one of these.
/// </summary>
public static class Protobuf
{
    const int Varint = 0, Fixed64 = 1, Delimited = 2, Fixed32 = 5;

    public static byte[] Encode(object message)
    {
        var bytes = new MemoryStream();
        var output = new BinaryWriter(bytes);
        foreach (var field in message.GetType().GetConstructors()[0].GetParameters())
        {
            object? value = message.GetType().GetProperty(field.Name!)!.GetValue(message);
            if (Equals(value, Default(field.ParameterType))) continue;
            foreach (object item in value as IList ?? new[] { value })
            {
                output.Write7BitEncodedInt(((field.Position + 1) << 3) | WireType(item.GetType()));
                WriteValue(output, item);
            }
        }
        return bytes.ToArray();
    }

    public static T Decode<T>(byte[] bytes) => (T)Decode(typeof(T), bytes);

    static object Decode(Type type, byte[] bytes)
    {
        var constructor = type.GetConstructors()[0];
        var fields = constructor.GetParameters();
        var values = fields.Select(field => Default(field.ParameterType)).ToArray();
        var input = new BinaryReader(new MemoryStream(bytes));
        while (Remaining(input) > 0)
        {
            int tag = input.Read7BitEncodedInt(), index = (tag >> 3) - 1, wireType = tag & 7;
            if (index < 0 || index >= fields.Length) Skip(input, wireType);
            else if (values[index] is IList list) ReadItems(input, wireType, list);
            else if (wireType != WireType(fields[index].ParameterType)) Skip(input, wireType);
            else values[index] = ReadValue(input, fields[index].ParameterType);
        }
        return constructor.Invoke(values);
    }

    static object? Default(Type type) =>
        type == typeof(string) ? "" : type.IsValueType || type.IsGenericType ? Activator.CreateInstance(type) : null;

    static int WireType(Type type) => type == typeof(float) ? Fixed32 : type.IsValueType ? Varint : Delimited;

    static void WriteValue(BinaryWriter output, object value)
    {
        switch (value)
        {
            case bool flag: output.Write(flag); break;
            case int number: output.Write7BitEncodedInt64(number); break;
            case long number: output.Write7BitEncodedInt64(number); break;
            case Enum choice: output.Write7BitEncodedInt64(Convert.ToInt64(choice)); break;
            case float number: output.Write(number); break;
            default:
                byte[] bytes = value is string text ? Encoding.UTF8.GetBytes(text) : Encode(value);
                output.Write7BitEncodedInt(bytes.Length);
                output.Write(bytes);
                break;
        }
    }

    static object ReadValue(BinaryReader input, Type type)
    {
        if (type == typeof(bool)) return input.Read7BitEncodedInt64() != 0;
        if (type == typeof(int)) return (int)input.Read7BitEncodedInt64();
        if (type == typeof(long)) return input.Read7BitEncodedInt64();
        if (type.IsEnum) return Enum.ToObject(type, input.Read7BitEncodedInt64());
        if (type == typeof(float)) return input.ReadSingle();
        byte[] bytes = ReadDelimited(input);
        return type == typeof(string) ? Encoding.UTF8.GetString(bytes) : Decode(type, bytes);
    }

    // Repeated numbers may come one by one or packed into a single field.
    static void ReadItems(BinaryReader input, int wireType, IList list)
    {
        Type type = list.GetType().GenericTypeArguments[0];
        if (wireType == WireType(type)) list.Add(ReadValue(input, type));
        else if (wireType != Delimited) Skip(input, wireType);
        else
        {
            var packed = new BinaryReader(new MemoryStream(ReadDelimited(input)));
            while (Remaining(packed) > 0) list.Add(ReadValue(packed, type));
        }
    }

    static byte[] ReadDelimited(BinaryReader input)
    {
        int length = input.Read7BitEncodedInt();
        if (length < 0 || length > Remaining(input)) throw new FormatException("a field runs past its message");
        return input.ReadBytes(length);
    }

    static void Skip(BinaryReader input, int wireType)
    {
        switch (wireType)
        {
            case Varint: input.Read7BitEncodedInt64(); break;
            case Fixed64: input.ReadInt64(); break;
            case Delimited: ReadDelimited(input); break;
            case Fixed32: input.ReadInt32(); break;
            default: throw new FormatException($"unknown wire type {wireType}");
        }
    }

    static long Remaining(BinaryReader input) => input.BaseStream.Length - input.BaseStream.Position;
}
