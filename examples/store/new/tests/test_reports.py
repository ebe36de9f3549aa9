from store import reports
from tests.support import Case, order

PENS, PADS = order(pen=3), order(pad=2)


class ReportsTest(Case):
    def test_revenue(self):
        assert reports.revenue([]) == 0
        assert reports.revenue([PENS, PADS]) == 66

    def test_largest(self):
        self.assertEqual(reports.largest([PENS, PADS]), PADS)

    def test_small(self):
        assert reports.small([PENS, PADS], 10) == [PENS]
        assert reports.small([PADS], 10) == []
