package common;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The servers that the config names, and which of them this one is. */
public record Config(Member me, List<Member> members) {
    public record Member(int id, String role, URI address) {
    }

    public static Config read(int id, Path path) throws IOException {
        List<Member> members = Files.readAllLines(path).stream()
                .map(line -> line.split(" "))
                .filter(words -> words[0].equals("P"))
                .map(words -> new Member(Integer.parseInt(words[1]), words[2], URI.create(words[3])))
                .toList();
        Member me = members.stream().filter(member -> member.id() == id).findFirst()
                .orElseThrow(() -> new IllegalArgumentException(path + " has no server " + id));
        return new Config(me, members);
    }

    public List<Member> tier(String role) {
        return members.stream().filter(member -> member.role().equals(role)).toList();
    }

    public List<Member> peers() {
        return tier(me.role()).stream().filter(member -> member.id() != me.id()).toList();
    }
}
