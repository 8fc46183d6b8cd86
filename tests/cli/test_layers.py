"""Includes point down, between the folders of a library too."""
import graphlib
import re
import unittest

from support import ROOT


class Layers(unittest.TestCase):
    def test_no_folder_leads_back_to_itself(self):
        uses = {}
        for path in [*ROOT.glob("engine/src/*/*pp"), *ROOT.glob("pn/src/*/*pp")]:
            for name in re.findall(r'^#include "(.*/.*)"', path.read_text(), re.M):
                header, = ROOT.glob(f"*/src/{name}")
                self.assertFalse(path.is_relative_to(ROOT / "engine") and header.is_relative_to(ROOT / "pn"), path)
                uses.setdefault(path.parent, set()).update({header.parent} - {path.parent})
        self.assertGreater(len(list(graphlib.TopologicalSorter(uses).static_order())), 20)

    def test_public_headers_need_only_the_standard_library(self):
        for path in [*ROOT.glob("*/include/**/*.hpp"), ROOT / "apps/c/include/pnx.h"]:
            for name in re.findall(r"^#include (\S+)", path.read_text(), re.M):
                self.assertRegex(name, r"^<(pnx/.*|[a-z_]+|std(def|int)\.h)>$", path)
