# SPDX-License-Identifier: GPL-2.0
# Prints "ok SUITE.CASE" or "failed SUITE.CASE" for each case in KUnit's results, and saves what
# a case said in the directory `out`.

/# Subtest: / { suite = $3; said = ""; next }

/^ +(not )?ok [0-9]+ / {
    passed = $1 == "ok"
    name = suite "." (passed ? $3 : $4)
    printf "%s", said > (out "/" name ".log")
    close(out "/" name ".log")
    print (passed ? "ok" : "failed"), name
    said = ""
    next
}

!/KTAP version|^ *1\.\./ { said = said $0 "\n" }
