function total(orders, rates) {
  let result = 0;
  for (const order of orders) {
    if (order.isVoid || order.amount < 1) {
      continue;
    }
    const rate = rates.get(order.currency) ?? 1;
    result += Math.round(order.amount * rate);
  }
  log.info(`summed ${orders.length} orders`);
  cache.store("total", result, 60);
  return result;
}
