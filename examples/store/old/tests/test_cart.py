from store import cart
from tests.support import Case, basket


class CartTest(Case):
    def test_empty(self):
        self.assertEqual(cart.total(basket()), 4)

    def test_shipping(self):
        self.assertEqual(cart.shipping(basket(pen=1)), 5)
        self.assertEqual(cart.shipping(basket(pen=1, ink=1)), 6)

    def test_free_shipping(self):
        self.assertEqual(cart.shipping(basket(pad=2)), 0)

    def test_total(self):
        self.assertEqual(cart.total(basket(ink=2)), 29)
