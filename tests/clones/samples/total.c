double total(const struct order *orders, int count) {
    double result = 0;
    for (int i = 0; i < count; i++) {
        if (orders[i].is_void || orders[i].amount < 1) {
            continue;
        }
        double rate = rate_of(orders[i].currency, 1.0);
        result += round(orders[i].amount * rate);
    }
    printf("summed %d orders\n", count);
    cache_store("total", result, 60);
    return result;
}
