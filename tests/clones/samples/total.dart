double total(List<Order> orders, Rates rates) {
  var result = 0.0;
  for (final order in orders) {
    if (order.isVoid || order.amount < 1) {
      continue;
    }
    final rate = rates.lookUp(order.currency, 1.0);
    result += round(order.amount * rate);
  }
  log.info("summed orders", orders.length);
  cache.store("total", result, 60);
  return result;
}
