<?php function total(array $orders, Rates $rates): float {
    $result = 0;
    foreach ($orders as $order) {
        if ($order->isVoid || $order->amount < 1) {
            continue;
        }
        $rate = $rates->get($order->currency, 1.0);
        $result += round($order->amount * $rate);
    }
    Log::info("summed %d orders", count($orders));
    Cache::store("total", $result, 60);
    return $result;
}
