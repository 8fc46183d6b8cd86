import resource
import subprocess

from support import GENERAL, PAPER, PNX, CommandTest


class Statuses(CommandTest):
    def test_help_has_examples_and_version_a_number(self):
        self.assertIn("pnx expand model.pn", self.pnx("--help").stdout)
        self.assertRegex(self.pnx("--version").stdout, r"^pnx \d+\.\d+")

    def test_the_three_checks_pass_on_the_papers_metric(self):
        self.assertIn("All three checks pass", self.pnx("check", PAPER, "--order", 3).stdout)

    def test_a_false_assertion_is_status_1(self):
        self.pnx("run", self.write("m.pn", "assert x == y order 0\n"), status=1)

    def test_bad_arguments_are_status_2(self):
        for words in (["frobnicate"], ["run", "absent.pn"], ["expand", PAPER, "ricci"],
                      ["expand", PAPER, "rici", "--order", 2], ["run", PAPER, "--format", "braille"]):
            self.assertIn("error", self.pnx(*words, status=2).stderr)

    def test_a_model_with_nothing_to_do_is_status_2(self):
        old = self.write("out.txt", "old")
        for text in "", "# show 1 order 0\n\n":
            for words in ["run"], ["ppn"], ["check", "--order", 2], ["expand", "ricci", "--order", 2]:
                done = self.pnx(words[0], self.write("m.pn", text), *words[1:], "-o", old, status=2)
                self.assertIn("empty", done.stderr)
        self.assertIn("empty", self.pnx("run", "-", input="", status=2).stderr)
        model = self.write("m.pn", GENERAL)
        self.assertIn("no show or assert", self.pnx("run", model, "-o", old, status=2).stderr)
        self.assertEqual(old.read_text(), "old")
        self.pnx("repl", model, input="run\n")
        self.assertIn("= 42", self.pnx("expand", "/dev/null", "6*7").stdout)
        self.write("asks.pn", "show 1 order 0\n")
        self.pnx("run", "-", input='include "asks.pn"\n')

    def test_includes_are_found_beside_the_including_file(self):
        self.write("a/b/inner.pn", "f = 3\n")
        self.write("a/outer.pn", 'include "b/inner.pn"\n')
        self.pnx("run", self.write("m.pn", 'include "a/outer.pn"\nassert f == 3 order 0\n'))
        self.assertIn("itself", self.pnx("run", self.write("m.pn", 'include "m.pn"\n'), status=2).stderr)

    def test_threads_do_not_change_a_byte(self):
        model = self.write("m.pn", GENERAL)
        for form in (["--order", 10, "--components"], ["--order", 18]):
            one, two = (self.pnx("expand", model, "ricci", *form, "--threads", n).stdout for n in (1, 2))
            self.assertGreater(len(one), 100_000)
            self.assertTrue(one == two)


class Failures(CommandTest):
    def test_running_out_of_memory_gives_advice(self):
        model = self.write("m.pn", GENERAL)
        done = self.pnx("expand", model, "kretschmann", "--order", 60, "--summary", status=3,
                        limits=[(resource.RLIMIT_AS, 400 << 20)])
        self.assertIn("memory", done.stderr)

    def test_a_full_disk_leaves_the_old_file(self):
        model, old = self.write("m.pn", GENERAL), self.write("out.txt", "old")
        self.pnx("expand", model, "ricci", "--order", 8, "-o", old, status=3, limits=[(resource.RLIMIT_FSIZE, 4096)])
        self.assertEqual(old.read_text(), "old")
        self.assertEqual(self.files(), ["m.pn", "out.txt"])

    def test_naming_standard_output_keeps_what_it_appends_to(self):
        log = self.write("log.txt", "old\n")
        with log.open("a") as out:
            subprocess.run([PNX, "expand", PAPER, "1", "--order", "0", "-o", "/dev/stdout"], stdout=out, check=True)
        self.assertEqual(log.read_text(), "old\n1 = 1 + O(c^-1)\n")

    def test_a_closed_pipe_is_reported(self):
        words = [PNX, "expand", self.write("m.pn", GENERAL), "ricci", "--order", "10"]
        with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            process.stdout.close()
            self.assertIn("pipe", process.stderr.read())
            self.assertEqual(process.wait(), 3)
