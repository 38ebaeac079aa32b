package steps

import (
	"reflect"
	"unsafe"

	"github.com/cucumber/godog"
)

// Godog's hooks say neither which scenarios are still to come, nor whether an undefined step will count. This file reads and sets
// both in its own fields. A release of godog that has renamed them gives no scenarios, and the report then stays partial.

// suiteField is not valid if there is none of that name.
func suiteField(context any, name string) reflect.Value {
	suite := reflect.ValueOf(context).Elem().FieldByName("suite")
	if suite.Kind() != reflect.Pointer || suite.IsNil() {
		return reflect.Value{}
	}
	field := suite.Elem().FieldByName(name)
	if !field.IsValid() {
		return field
	}
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem() //nolint:gosec // It is only not exported.
}

// selectedScenarios lists those that a suite will run, unless it stops.
func selectedScenarios(context *godog.TestSuiteContext) (all []*godog.Scenario) {
	storage := suiteField(context, "storage")
	if !storage.IsValid() || !storage.MethodByName("MustGetFeatures").IsValid() {
		return nil
	}
	for _, feature := range storage.MethodByName("MustGetFeatures").Call(nil)[0].Seq2() {
		pickles, _ := feature.Elem().FieldByName("Pickles").Interface().([]*godog.Scenario)
		all = append(all, pickles...)
	}
	return all
}

// makeStrict holds for one scenario.
func makeStrict(context *godog.ScenarioContext) {
	strict := suiteField(context, "strict")
	if strict.Kind() == reflect.Bool {
		strict.SetBool(true)
	}
}
