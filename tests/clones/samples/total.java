class Totals { static double total(List<Order> orders, Rates rates) {
    double result = 0;
    for (Order order : orders) {
        if (order.isVoid || order.amount < 1) {
            continue;
        }
        double rate = rates.getOrDefault(order.currency, 1.0);
        result += Math.round(order.amount * rate);
    }
    log.info("summed {} orders", orders.size());
    cache.store("total", result, 60);
    return result;
} }
