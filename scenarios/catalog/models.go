package catalog

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var builtInModels = sync.OnceValue(func() (list []*models.Model) {
	for _, written := range models.BuiltIn {
		model, err := models.New(written)
		if err != nil {
			panic(err)
		}
		list = append(list, model)
	}
	return list
})

func allModels() []*models.Model {
	registered.Lock()
	defer registered.Unlock()
	return slices.Concat(builtInModels(), registered.models)
}

// RegisterModel adds a model that an assignment's YAML can name.
func RegisterModel(written assignment.Model) error {
	model, err := models.New(written)
	if err != nil {
		return err
	}
	_, err = findModel(model.Name)
	if err == nil {
		return fmt.Errorf("there is a model called %s already", model.Name)
	}
	registered.Lock()
	defer registered.Unlock()
	registered.models = append(registered.models, model)
	return nil
}

func findModel(name string) (*models.Model, error) {
	plain := strings.NewReplacer("-", "", "_", "", " ", "")
	var names []string
	for _, model := range allModels() {
		if strings.EqualFold(plain.Replace(name), plain.Replace(model.Name)) {
			return model, nil
		}
		names = append(names, model.Name)
	}
	return nil, textfile.Unknown("model", name, names)
}
