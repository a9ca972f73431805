package compare

import (
	"github.com/valiant/valiant/chart"
	"github.com/valiant/valiant/engines"
)

// Engines is [engines.All].
func Engines() []chart.Engine { return engines.All() }

// EngineNamed is [engines.Named].
func EngineNamed(name string) (chart.Engine, error) { return engines.Named(name) }
