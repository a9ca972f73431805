"""Usage: python3 python.py nltk|viterbi|lark GRAMMAR SENTENCES

Prints for each line of words what valiant's --json does, as far as it is checked.
GRAMMAR is in NLTK's notation. Each peer imports only its own library.
"""
import gc
import json
import re
import sys


def nltk_recognizer(text):
    import nltk

    grammar = nltk.CFG.fromstring(text)
    # The left-corner filter is NLTK's fastest strategy, but takes no empty rule.
    strategy = nltk.LeftCornerChartParser if grammar.is_nonempty() else nltk.BottomUpLeftCornerChartParser
    parser = strategy(grammar)

    def answer(words):
        try:
            chart = parser.chart_parse(words)
        except ValueError:  # an unknown word
            return {"accepted": False}
        edges = chart.select(start=0, end=len(words), lhs=grammar.start(), is_complete=True)
        return {"accepted": any(True for _ in edges)}

    return answer


def nltk_viterbi(text):
    import math

    import nltk

    parser = nltk.ViterbiParser(nltk.PCFG.fromstring(text))

    def answer(words):
        try:
            trees = list(parser.parse(words))
        except ValueError:  # an unknown word
            trees = []
        return {"parses": [{"tree": tree.pformat(margin=sys.maxsize), "logprob": math.log(tree.prob())} for tree in trees]}

    return answer


def lark_recognizer(text):
    import lark

    rules, terminals, bodies = {}, {}, {}

    def name(word):
        if word[0] in "'\"":
            return terminals.setdefault(word[1:-1], f"T{len(terminals)}")
        return rules.setdefault(word, f"r{len(rules)}")

    for head, rest in re.findall(r"^([^#\s]\S*)[ \t]+->(.*)", text, re.M):
        words = re.findall(r""""[^"]*"|'[^']*'|\||[^\s|]+""", rest)
        bodies.setdefault(name(head), []).append(" ".join(word if word == "|" else name(word) for word in words))
    start = re.search(r"^%start\s+(\S+)", text, re.M)
    source = [f"{head}: {' | '.join(alternatives)}" for head, alternatives in bodies.items()]
    source.append("%declare " + " ".join(terminals.values()))

    class Words(lark.lexer.Lexer):
        def __init__(self, _):
            pass

        def lex(self, words):
            return (lark.Token(terminals[word], word) for word in words)

    # "forest" stops at the packed forest, and builds no tree.
    parser = lark.Lark(
        "\n".join(source), start=rules[start[1]] if start else "r0", parser="earley", lexer=Words, ambiguity="forest"
    )

    def answer(words):
        if any(word not in terminals for word in words):
            return {"accepted": False}
        try:
            parser.parse(words)
        except lark.UnexpectedInput:
            return {"accepted": False}
        return {"accepted": True}

    return answer


def main(peer, grammar_path, sentences_path):
    gc.set_threshold(200_000)  # the default spends much of the time scanning live charts
    with open(grammar_path, encoding="latin-1") as grammar:
        answer = {"nltk": nltk_recognizer, "viterbi": nltk_viterbi, "lark": lark_recognizer}[peer](grammar.read())
    with open(sentences_path, encoding="latin-1") as sentences:
        for line in sentences:
            print(json.dumps(answer(line.split())))


main(*sys.argv[1:])
