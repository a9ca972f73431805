# Usage: perl marpa.pl GRAMMAR SENTENCES
#
# Prints {"accepted": ...} for each line of words. GRAMMAR is in NLTK's notation.
# It uses Marpa's thin interface, which calls libmarpa directly, and builds no tree.
use strict;
use warnings;
use Marpa::R2;

my ( $grammar_path, $sentences_path ) = @ARGV;

# Terminals are named with a quote in front, to keep them apart from nonterminals.
my ( $start, @rules, %seen );
open my $grammar_file, '<', $grammar_path or die "$grammar_path: $!\n";
while ( my $line = <$grammar_file> ) {
    $start = $1 if $line =~ /^%start\s+(\S+)/;
    my ( $head, $rest ) = $line =~ /^([^#\s]\S*)\s+->(.*)/ or next;
    my @bodies = ( [] );
    for my $word ( $rest =~ /"[^"]*"|'[^']*'|\||[^\s|]+/g ) {
        if ( $word eq '|' ) { push @bodies, [] }
        else { push @{ $bodies[-1] }, $word =~ /^["'](.*).$/ ? "'$1'" : $word }
    }
    push @rules, map { [ $head, $_ ] } grep { !$seen{"$head @$_"}++ } @bodies;
}
$start //= $rules[0][0];

my $grammar = Marpa::R2::Thin::G->new( { if => 1 } );
my ( %symbols, %is_start_rule );
for my $rule (@rules) {
    my ( $head, @body ) = map { $symbols{$_} //= $grammar->symbol_new() } $rule->[0], @{ $rule->[1] };
    my $number = $grammar->rule_new( $head, \@body );
    $is_start_rule{$number} = 1 if $rule->[0] eq $start;
}
$grammar->start_symbol_set( $symbols{$start} );
$grammar->precompute();

sub accepts {
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->earley_item_warning_threshold_set(0);
    $recognizer->ruby_slippers_set(1);    # an unexpected token is a result, not an exception
    $recognizer->start_input();
    for my $word (@_) {
        my $symbol = $symbols{"'$word'"} // return 0;
        return 0 if $recognizer->alternative( $symbol, 1, 1 );
        $recognizer->earleme_complete();
    }
    $recognizer->progress_report_start( $recognizer->latest_earley_set() );
    while (1) {
        my ( $rule, $dot, $origin ) = $recognizer->progress_item();
        return 0 if !defined $rule;
        return 1 if $dot == -1 && $origin == 0 && $is_start_rule{$rule};
    }
}

open my $sentences, '<', $sentences_path or die "$sentences_path: $!\n";
while ( my $line = <$sentences> ) {
    printf qq({"accepted": %s}\n), accepts( split ' ', $line ) ? 'true' : 'false';
}
