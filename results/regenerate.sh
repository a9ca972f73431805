#!/usr/bin/env bash
# Measures the published study again: the full preset into results/, and real
# grammars on real inputs into results/real/. It stores no copy of those files;
# real/sources.md says where to get them. Keep the machine idle meanwhile.
set -euo pipefail

if (($# < 3)) || [[ ! -d $1 || ! -d $2 || ! -d $3 ]]; then
	cat >&2 <<'END'
usage: results/regenerate.sh ATIS C RNA [FLAG...]

Each is a folder:
  ATIS  atis.cfg and atis_sentences.txt
  C     ansi_c.cfg, and programs as tokens in *.tok
  RNA   g6.pcfg, and sequences in *.fa

The flags go to both runs of "valiant bench". OUT names another folder than results.
END
	exit 2
fi
atis=$1 c=$2 rna=$3
shift 3
root=$(realpath "$(dirname "$0")/..")
out=${OUT:-$root/results}
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

# One input a line: a sentence without its number of trees, or a whole program.
LC_ALL=C sed -n 's/^[0-9][0-9]* : //p' "$atis/atis_sentences.txt" >"$tmp/sentences.txt"
for program in "$c"/*.tok; do
	tr -s '[:space:]' ' ' <"$program"
	echo
done >"$tmp/programs.txt"
real=(--sweep length,pruned,weighted --algo valiant,tiled,rows,dots --budget 9m
	--grammar "$atis/atis.cfg" -i "$tmp/sentences.txt"
	--grammar "$c/ansi_c.cfg" -i "$tmp/programs.txt" --copies 1,2,4,10
	--grammar "$rna/g6.pcfg")
for sequences in "$rna"/*.fa; do real+=(-i "$sequences"); done

go build -C "$root" -o "$tmp/valiant" ./cmd/valiant
common=(--preset full --samples 10 --force)
"$tmp/valiant" bench "${common[@]}" "$@" --out "$out" --dry-run
"$tmp/valiant" bench "${common[@]}" "${real[@]}" "$@" --out "$out/real"
"$tmp/valiant" bench "${common[@]}" "$@" --out "$out"
