package grammar

// A Warning points at something in a grammar that is legal but may be a slip.
type Warning struct {
	Kind    WarningKind
	Line    int // in the source, or 0
	Message string
}

// A WarningKind is a class of warnings.
type WarningKind string

// Warnings analyses the rules.
func (g *Grammar) Warnings() []Warning { return nil }
