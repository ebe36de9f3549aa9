class Totals { static double Total(List<Order> orders, Rates rates) {
    double result = 0;
    foreach (var order in orders) {
        if (order.IsVoid || order.Amount < 1) {
            continue;
        }
        var rate = rates.GetValueOrDefault(order.Currency, 1.0);
        result += Math.Round(order.Amount * rate);
    }
    log.Info("summed {0} orders", orders.Count);
    cache.Store("total", result, 60);
    return result;
} }
