"""solve --diverse and solve --pareto, from outside."""

import itertools
import json
import unittest

import command_test

BICYCLE = "solve bicycle_price.cfn bicycle_weight.cfn --pareto"
FRONT = [[510, 5700], [660, 5000], [820, 4400], [1010, 4200], [1170, 3600], [1820, 2900]]


def objectives(result):
    return [solution["objective"] for solution in result["solutions"]]


class Diverse(command_test.CommandCase):
    def test_solutions_keep_their_distance(self):
        result = self.result("solve frequencies.wcsp --diverse 4 --distance 7 -o best")
        self.assertEqual((result["proved"], result["objective"]), (4, 12))
        self.assertEqual(objectives(result), sorted(objectives(result)))
        assignments = [solution["assignment"] for solution in result["solutions"]]
        for one, other in itertools.combinations(assignments, 2):
            self.assertGreaterEqual(sum(a != b for a, b in zip(one, other, strict=True)), 7)
        self.assertEqual(self.read("best").split(), [str(value) for value in assignments[0]])

    def test_it_combines_with_the_other_flags(self):
        for flags, expected, exhausted in [
            ("--distance 2", [510, 820, 1010, 1020], False),
            ("--distance 3", [510, 1170], True),
            ("--distance 4", [510], True),
            ("--distance 2 --within 400", [510, 820], True),
            ("--distance 2 --project fork,wheels", [510, 1020], True),
            ("--distance 2 --fix fork=steel", [510, 1010], True),
            ("--distance 3 --method bucket --explain", [510, 1170], True),
        ]:
            result = self.result("solve bicycle_price.cfn --diverse 4 " + flags)
            self.assertEqual(objectives(result), expected, flags)
            self.assertTrue(result["exhausted"] or not exhausted, flags)

    def test_a_given_decomposition_guides_every_solve(self):
        self.call("generate grid --rows 3 --columns 4 --max-cost 1000000 -o grid.wcsp")
        self.call("info grid.wcsp --td grid.td")
        line = "solve grid.wcsp --diverse 3 --distance 4"
        guided = self.result(line + " --method btd --order grid.td")
        self.assertEqual(objectives(guided), objectives(self.result(line)))

    def test_a_later_error_leaves_whole_json(self):
        self.write("wide.wcsp", "wide 2 10000000 1 9\n10000000 10000000\n2 0 1 5 1\n7 9 0\n")
        line = "solve wide.wcsp --distance 2 --memory-limit 40M --diverse"
        result = json.loads(self.call(line + " 2 --json", status=2).stdout)
        self.assertEqual((objectives(result), result["exhausted"]), ([0], False))
        self.assertEqual(objectives(self.result(line + " 1")), [0])

    def test_what_does_not_combine_is_refused(self):
        for flags, cause in {
            "--diverse 2": "go together",
            "--distance 2": "go together",
            "--diverse 0 --distance 2": "at least one",
            "--diverse 2 --distance 0": "--distance",
            "--diverse 2 --distance 2 --best 3": "leave --best out",
            "--diverse 2 --distance 2 --gap 0.1": "--gap",
            "--diverse 2 --distance 2 --checkpoint state": "checkpoints",
            "--diverse 2 --distance 2 --competition": "--competition",
        }.items():
            self.assert_refused("solve frequencies.wcsp " + flags, cause)


class Pareto(command_test.CommandCase):
    def test_the_front_is_listed_and_drawn(self):
        result = self.result(BICYCLE + " --report front.html -o first")
        self.assertEqual(objectives(result), FRONT)
        self.assertEqual((result["proved"], result["exhausted"]), (6, True))
        self.assertEqual((result["status"], result["objective"]), ("optimal", FRONT[0]))
        self.assertEqual(result["solutions"][3]["values"]["wheels"], "racing")
        self.assertEqual(self.read("first").split(), ["0", "0", "0"])
        self.assertRegex(self.read("front.html"), r"(?s)<svg.*<circle.*#4: \[1010, 4200\]")
        self.assertNotIn("<script", self.read("front.html"))
        self.assertRegex(self.call(BICYCLE).stdout, r"#4 +\[1010, 4200\]\n +frame=alloy")

    def test_evidence_and_best_narrow_it(self):
        self.assertEqual(objectives(self.result(BICYCLE + " --best 2")), FRONT[:2])
        self.assertEqual(objectives(self.result(BICYCLE + " --fix frame=alloy")), FRONT[1:5])
        none = self.result(BICYCLE + " --fix frame=carbon --fix fork=steel --report none.html")
        self.assertEqual((none["status"], none["solutions"]), ("infeasible", []))

    def test_each_bound_holds_and_decimals_are_shared(self):
        self.write("bicycle_price.cfn", self.read("bicycle_price.cfn").replace("<2000", "<1170.0"))
        self.write("bicycle_weight.cfn", self.read("bicycle_weight.cfn").replace("<6000", "<5700"))
        self.assertEqual(objectives(self.result(BICYCLE)), FRONT[1:4])
        self.assertIn("[660.0, 5000.0]", self.call(BICYCLE).stdout)

    def test_what_does_not_combine_is_refused(self):
        for flag in [
            *["--within 3", "--project frame", "--gap 0.1", "--explain", "--competition"],
            *["--method bb", "--valuation lexicographic", "--distance 2 --diverse 2"],
        ]:
            self.assert_refused(f"{BICYCLE} {flag}", flag.split()[0])
        self.assert_refused(BICYCLE + " --checkpoint state", "checkpoints")
        self.assert_refused("solve bicycle_price.cfn --pareto", "two models")
        self.assert_refused("solve adder.uai adder.uai --pareto", "probabilities, not costs")
        self.assert_refused("solve bicycle_price.cfn frequencies.wcsp --pareto", "variables")
        self.assert_refused("solve bicycle_price.cfn auction.cfn --pareto", "all minimise")


if __name__ == "__main__":
    unittest.main()
