"""The memory cap changes no result. That it is kept is a matter for the benchmarks."""
import filecmp
import resource

from support import GENERAL, CommandTest

LARGE = ("expand", "model.pn", "ricci[1,2]", "--order", 20, "--scratch", "scratch")


class Memory(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("model.pn", GENERAL)

    def test_output_is_the_same_under_a_cap(self):
        self.pnx(*LARGE, "-o", "free.txt")
        self.assertNotIn("scratch", self.files())
        self.write("scratch/pnx-scratch-killed", "")
        self.pnx(*LARGE, "-o", "capped.txt", "--memory", "40M")
        self.assertTrue(filecmp.cmp(self.folder / "free.txt", self.folder / "capped.txt", shallow=False))
        self.assertEqual(list((self.folder / "scratch").iterdir()), [])

    def test_too_little_room_says_how_much_is_needed(self):
        self.assertRegex(self.pnx(*LARGE, "--memory", "4M", status=3).stderr, r"needs about \d+ MiB")
        done = self.pnx(*LARGE, "--memory", "40M", status=3, limits=[(resource.RLIMIT_FSIZE, 100_000)])
        self.assertRegex(done.stderr, r"needs at least \d+ MiB")

    def test_sizes_are_checked(self):
        self.assertIn("512M", self.pnx(*LARGE, "--memory", "lots", status=2).stderr)
