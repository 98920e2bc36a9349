"""The commands count and marginals, and solve --query."""

import json
import math
import os
import pty
import signal
import subprocess
import sys
import unittest

from command_test import CommandCase

NETWORK = """variable rain { type discrete [ 2 ] { yes, no }; }
variable wet { type discrete [ 2 ] { yes, no }; }
probability ( rain ) { table 0.3, 0.7; }
probability ( wet | rain ) { (yes) 0.9, 0.1; (no) 0.2, 0.8; }
"""
# The best assignment has variable 0 at 0, but most of the weight has it at 1.
SPREAD = "MARKOV 2 2 3 1 2 0 1 6  4 0 0  2 2 2"
RUN_FIELDS = ["method", "reason", "seconds", "stats"]


def independent(variables, table):
    sizes = f" {len(table.split())}" * variables
    scopes = "".join(f" 1 {variable}" for variable in range(variables))
    tables = f" {len(table.split())} {table}" * variables
    return f"MARKOV {variables}{sizes} {variables}{scopes}{tables}"


def clique(variables):
    """Far too wide for an exact sum."""
    pairs = [(a, b) for a in range(variables) for b in range(a)]
    scopes = "".join(f" 2 {a} {b}" for a, b in pairs)
    tables = "".join(f" 4 1.{a % 7} 1.{b % 5} 1.{a * b % 3} 1" for a, b in pairs)
    return f"MARKOV {variables}{' 2' * variables} {len(pairs)}{scopes}{tables}"


class SumCase(CommandCase):
    def setUp(self):
        super().setUp()
        self.write("rain.bif", NETWORK)
        self.write("spread.uai", SPREAD)

    def text(self, line):
        return self.call(line).stdout


class Sums(SumCase):
    def test_the_probability_of_evidence(self):
        result = self.result("count rain.bif --fix wet=yes")
        self.assertEqual(list(result), ["status", "log_sum", "log_lower", "log_upper", *RUN_FIELDS])
        self.assertEqual(result["status"], "exact")
        for field in ("log_sum", "log_lower", "log_upper"):
            self.assertAlmostEqual(result[field], math.log(0.41), 12)
        self.assertRegex(
            self.text("count rain.bif --fix wet=yes"), r"\nsum +0.41 +\(natural log -0.89"
        )

    def test_marginals_by_index_and_by_name(self):
        result = self.result("marginals rain.bif --fix wet=yes")
        (yes, no), wet = result["marginals"]
        self.assertAlmostEqual(yes, 27 / 41, 14)
        self.assertEqual(wet, [1, 0])
        named = {"rain": {"yes": yes, "no": no}, "wet": {"yes": 1, "no": 0}}
        self.assertEqual(result["distributions"], named)
        self.assertNotIn("distributions", self.result("marginals spread.uai"))
        self.assertIn(
            "rain: yes=0.658537 no=0.341463\n", self.text("marginals rain.bif --fix wet=0")
        )
        self.assertIn("1: 0=0.6 1=0.2 2=0.2\n", self.text("marginals spread.uai"))

    def test_sums_beyond_the_range_of_a_double(self):
        for table, shown in ("1e-250 0", "1e-5000"), ("1e250 1e250", "1.048576e+5006"):
            self.write("m.uai", independent(20, table))
            self.assertIn(f" {shown} ", self.text("count m.uai"))

    def test_a_huge_penalty_swallows_no_other_factor(self):
        self.write("m.lg", "MARKOV 2 2 2 3 2 0 1 1 0 1 1  4 -1e30 -1e30 0 0  2 0 1  2 0 2")
        result = self.result("marginals m.lg")
        self.assertAlmostEqual(result["log_sum"], 1 + math.log(1 + math.exp(2)), 12)
        self.assertAlmostEqual(result["marginals"][1][0], 1 / (1 + math.exp(2)), 12)

    def test_tables_of_nothing_but_huge_logarithms(self):
        for entry in (7e25, -1e30):
            differ = " 9" + f" -inf {entry} {entry} {entry}" * 2 + " -inf"
            self.write("m.lg", f"MARKOV 3 3 3 3 4 2 0 1 2 1 2 2 0 2 1 0{differ * 3} 3 0 0 -1")
            result = self.result("marginals m.lg")
            self.assertAlmostEqual(result["log_sum"] / entry, 3, 12)
            self.assertAlmostEqual(result["marginals"][0][0], 1 / (2 + math.exp(-1)), 12)

    def test_a_sum_of_zero(self):
        line = "marginals spread.uai --fix 0=0 --fix 1=1"
        result = self.result(line)
        self.assertEqual(result["status"], "infeasible")
        for field in ("log_sum", "log_lower", "log_upper", "marginals"):
            self.assertIsNone(result[field])
        self.assertRegex(self.text(line), r"\nsum +0\n")

    def test_no_variables(self):
        self.write("m.uai", "MARKOV 0 0")
        result = self.result("marginals m.uai")
        self.assertEqual((result["log_sum"], result["marginals"]), (0, []))

    def test_the_forms_of_the_competition(self):
        head, log10 = self.text("count spread.uai --competition").split()
        self.assertEqual((head, round(float(log10), 12)), ("PR", 1))
        head, *numbers = self.text("marginals spread.uai --competition").split()
        self.assertEqual(head, "MAR")
        self.assertEqual([round(float(n), 12) for n in numbers], [2, 2, 0.4, 0.6, 3, 0.6, 0.2, 0.2])

    def test_the_report_draws_the_marginals(self):
        self.write("m.bif", NETWORK.replace("rain", '"<rain>"'))
        self.call("marginals m.bif --report m.html")
        self.assertRegex(self.read("m.html"), r"&#60;rain&#62;.*width:30.0%.*yes.*width:70.0%")
        self.assertNotIn("<rain>", self.read("m.html"))
        self.assert_refused("marginals m.bif --report m.bif", "overwrite the input")

    def test_a_large_report_stays_small(self):
        self.write("m.uai", independent(8000, "1 3"))
        self.call("marginals m.uai --report m.html")
        self.assertRegex(self.read("m.html"), r"(?s)least certain.*and 3000 more")
        self.write("m.uai", independent(1, "1 2 " * 10_000))
        self.call("marginals m.uai --report m.html")
        self.assertLess(len(self.read("m.html")), 10_000)

    def test_what_does_not_fit_is_refused(self):
        self.assert_refused("marginals auction.cfn", "costs")
        self.assert_refused("count rain.bif --optimal", "costs")
        self.assert_refused("count rain.bif spread.uai", "one model")
        self.assert_refused("count rain.bif --best 2", "--best")
        self.assert_refused("count rain.bif --json --competition", "--json")
        self.assert_refused("count auction.cfn --competition", "--json")

    def test_help_has_examples(self):
        for command in ("count", "marginals"):
            self.assertIn(f"  arbopt {command} ", self.text(command + " --help"))


class Counts(SumCase):
    def test_counts_are_those_of_a_ranking(self):
        listed = self.result("solve auction.cfn --best 1000")["solutions"]
        result = self.result("count auction.cfn")
        self.assertEqual(list(result), ["status", "count", *RUN_FIELDS])
        self.assertEqual(result["count"], len(listed))
        optima = self.result("solve frequencies.wcsp --within 0")["solutions"]
        self.assertEqual(self.result("count frequencies.wcsp --optimal")["count"], len(optima))

    def test_optima_under_another_valuation(self):
        self.write("m.wcnf", "2 1 0\n2 -1 0\n1 2 0\n")
        self.assertEqual(self.result("count m.wcnf --optimal")["count"], 2)
        self.assertEqual(
            self.result("count m.wcnf --optimal --valuation possibilistic")["count"], 4
        )

    def test_every_clause_of_cnf_is_hard(self):
        self.write("m.cnf", "p cnf 3 2\n1 2 0\n-1 3 0\n")
        self.assertEqual(self.result("count m.cnf")["count"], 4)
        self.write("m.wcnf", "h 1 2 0\n1 -1 3 0\n")
        self.assertEqual(self.result("count m.wcnf")["count"], 6)
        self.write("m.cnf", "p cnf 1 2\n1 0\n-1 0\n")
        result = self.result("count m.cnf")
        self.assertEqual((result["status"], result["count"]), ("infeasible", 0))

    def test_a_count_has_every_digit(self):
        sys.set_int_max_str_digits(0)
        self.write("m.cnf", "p cnf 20000 1\n1 2 0\n")
        self.assertEqual(self.result("count m.cnf")["count"], 3 << 19998)
        self.assertIn(f" {3 << 19998}\n", self.text("count m.cnf --report m.html"))
        self.assertIn("2.98520763e+6020", self.read("m.html"))


class Query(SumCase):
    def test_a_query_sums_where_a_projection_maximises(self):
        result = self.result("solve spread.uai --query 0")
        self.assertEqual((result["status"], result["query"]), ("optimal", [1]))
        self.assertAlmostEqual(result["objective"], math.log(6), 12)
        self.assertIsNone(result["assignment"])
        self.assertEqual(self.result("solve spread.uai --project 0 --best 1")["assignment"], [0, 0])

    def test_a_tiny_sum_does_not_blur_the_query(self):
        self.write("m.uai", independent(2000, "1e-300 1.5e-300"))
        result = self.result("solve m.uai --query 0")
        self.assertEqual((result["status"], result["query"]), ("optimal", [1]))
        self.assertLess(result["tolerance"], 1e-5)

    def test_a_query_around_a_hub_can_be_stopped(self):
        leaves = range(1, 3001)
        scopes = "".join(f" 2 0 {leaf}" for leaf in leaves)
        tables = "".join(f" 4 1.{leaf % 7} 2 3 1.{leaf % 5}" for leaf in leaves)
        self.write("m.uai", f"MARKOV 3001{' 2' * 3001} 3000{scopes}{tables}")
        result = self.result(f"solve m.uai --time-limit 0.3 --query {','.join(map(str, leaves))}")
        self.assertIn(result["status"], ("optimal", "feasible", "unknown"))

    def test_values_come_in_the_order_asked(self):
        line = "solve rain.bif --query wet,0 --fix rain=yes"
        self.assertEqual(self.result(line)["query_values"], {"wet": "yes", "rain": "yes"})
        self.assertIn(" wet=yes rain=yes\n", self.text(line + " --report m.html"))
        self.assertIn("wet = <b>yes", self.read("m.html"))
        line = "solve spread.uai --query 1,0 --fix 1=2"
        self.assertEqual(self.result(line)["query"], [2, 1])
        self.assertEqual(self.text(line + " --competition"), "MMAP\n2 1 2 0 1\n")

    def test_impossible_evidence(self):
        result = self.result("solve spread.uai --query 0 --fix 0=0 --fix 1=1")
        self.assertEqual((result["status"], result["query"]), ("infeasible", None))

    def test_what_cannot_go_with_it_is_refused(self):
        others = "--best 2", "--project wet", "--checkpoint c", "-o out", "--explain"
        for flags in others:
            self.assert_refused(f"solve rain.bif --query rain {flags}", "--query cannot go with")
        self.assert_refused("solve rain.bif --query snow", "--query: no variable is called 'snow'")
        self.assert_refused("solve rain.bif --query rain --method bb", "method")
        self.assert_refused("solve auction.cfn --query bid1", "costs")


class Stopping(SumCase):
    def test_a_time_limit_gives_bounds(self):
        self.write("m.uai", clique(80))
        result = self.result("marginals m.uai --time-limit 0.2")
        self.assertEqual(result["status"], "bounded")
        text = self.text("marginals m.uai --time-limit 0.2 --report m.html")
        self.assertRegex(text, r"\nlower bound .*\nupper bound ")
        self.assertNotIn("\nmarginals", text)

    def test_a_stop_while_reading(self):
        cases = [
            ("count -", "bounded", "count"),
            ("marginals -", "bounded", "marginals"),
            ("solve - --query 0", "unknown", "query"),
        ]
        for command, status, field in cases:
            line = command + " --format uai --time-limit 0.05 --json"
            process = self.start(line, stdin=subprocess.PIPE)
            self.assertEqual(process.wait(60), 0)
            result = json.load(process.stdout)
            self.assertEqual((result["status"], result[field]), (status, None))

    def test_ctrl_c_gives_the_bounds_of_the_live_line(self):
        self.write("m.uai", clique(80))
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        line = "count m.uai --threads 1 --time-limit 100 --memory-limit 64M --json"
        process = self.start(line, stderr=theirs, env={**os.environ, "TERM": "xterm"})
        os.close(theirs)
        shown = b""
        while not any(b"at most %d" % digit in shown for digit in range(10)):
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=30)[0])
        self.assertEqual((process.returncode, result["status"]), (130, "bounded"))
        self.assertIsNotNone(result["log_upper"])


if __name__ == "__main__":
    unittest.main()
