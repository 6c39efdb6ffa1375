package shop.legacy;

import shop.Order;

public class Ledger {
    public Order last() {
        return null;
    }

    @Deprecated
    public void close() {
    }
}
