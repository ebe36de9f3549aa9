from store import cart
from tests.support import Case, basket


class CartTest(Case):
    def test_empty(self):
        assert cart.total(basket()) == 4

    def test_shipping(self):
        assert cart.shipping(basket(pen=1)) == 5
        assert cart.shipping(basket(pen=1, ink=1)) == 6

    def test_free_shipping(self):
        assert cart.shipping(basket(pad=2)) == 0

    def test_total(self):
        assert cart.total(basket(ink=2)) == 29
