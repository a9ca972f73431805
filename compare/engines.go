package compare

import (
	"fmt"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/valiant"
)

// Engines returns every built-in engine, the referee first.
func Engines() []chart.Engine {
	return []chart.Engine{classic.General{}, classic.Textbook{}, classic.Rows{}, classic.Dots{}, valiant.Tiled{}, valiant.Engine{}}
}

// EngineNamed returns the built-in engine with this name, such as "rows".
func EngineNamed(name string) (chart.Engine, error) {
	var names []string
	for _, engine := range Engines() {
		if engine.Name() == name {
			return engine, nil
		}
		names = append(names, engine.Name())
	}
	return nil, fmt.Errorf("unknown engine %q: choose one of %s", name, strings.Join(names, ", "))
}
