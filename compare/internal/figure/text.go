package figure

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

// CheckText returns an error if a format cannot show one of the texts. SVG leaves
// fonts to its viewer. PNG has the Latin, Greek and Cyrillic of the embedded font,
// and PDF only Western European letters.
func CheckText(format string, texts ...string) error {
	if format == "svg" {
		return nil
	}
	face := fonts().Lookup(sans(0), fontSize).Face
	for _, text := range texts {
		for _, r := range text {
			glyph, err := face.GlyphIndex(nil, r)
			_, western := charmap.Windows1252.EncodeRune(r)
			// The font has Hebrew, but it would be set from left to right.
			if err != nil || glyph == 0 || unicode.Is(unicode.Hebrew, r) || format == "pdf" && !western {
				return fmt.Errorf("a %s plot cannot show %q in %q: give it another name, or keep to the SVG plots", strings.ToUpper(format), r, text)
			}
		}
	}
	return nil
}
