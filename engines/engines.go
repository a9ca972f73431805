// Package engines finds the built-in engines by name. It imports nothing but
// them, so a program that uses it does not link the study and its plots.
package engines

import (
	"fmt"
	"strings"

	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/classic"
	"github.com/valiant/valiant/valiant"
)

// All returns every built-in engine, the referee first.
func All() []chart.Engine {
	return []chart.Engine{classic.General{}, classic.Textbook{}, classic.Rows{}, classic.Dots{}, valiant.Tiled{}, valiant.Engine{}}
}

// Named returns the built-in engine with this name, such as "rows".
func Named(name string) (chart.Engine, error) {
	var names []string
	for _, engine := range All() {
		if engine.Name() == name {
			return engine, nil
		}
		names = append(names, engine.Name())
	}
	return nil, fmt.Errorf("unknown engine %q: choose one of %s", name, strings.Join(names, ", "))
}
