from store import reports
from tests.support import Case, order

PENS, PADS = order(pen=3), order(pad=2)


class ReportsTest(Case):
    def test_revenue(self):
        self.assertEqual(reports.revenue([]), 0)
        self.assertEqual(reports.revenue([PENS, PADS]), 66)

    def test_largest(self):
        self.assertEqual(reports.largest([PENS, PADS]), PADS)

    def test_small(self):
        self.assertEqual(reports.small([PENS, PADS], 10), [PENS])
        self.assertEqual(reports.small([PADS], 10), [])
