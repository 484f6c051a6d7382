# SPDX-License-Identifier: GPL-2.0
# awk -f matches.awk EXPECTED ACTUAL: a line of "..." stands for any lines, and " ..." for the rest
# of one. Spaces at the end of a line do not count.

{ sub(/ +$/, "") }
FILENAME == ARGV[1] { expected[++wanted] = $0; next }
{ actual[++got] = $0 }

function same(want, line) {
    return want ~ / \.\.\.$/ ? index(line, substr(want, 1, length(want) - 4)) == 1 : want == line ""
}

END {
    # On a mismatch, the latest "..." takes one more line.
    for (e = a = 1; a <= got;) {
        if (e <= wanted && expected[e] ~ /^ *\.\.\.$/) {
            gap = ++e
            resume = a
        } else if (e <= wanted && same(expected[e], actual[a])) {
            e++
            a++
        } else if (gap) {
            e = gap
            a = ++resume
        } else {
            exit 1
        }
    }
    while (e <= wanted && expected[e] ~ /^ *\.\.\.$/)
        e++
    exit e <= wanted
}
