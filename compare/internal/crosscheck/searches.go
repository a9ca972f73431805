package crosscheck

// Searches returns the built-in searches.
func Searches() []Search { return nil }
