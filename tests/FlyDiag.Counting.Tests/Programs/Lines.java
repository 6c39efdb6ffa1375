import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;

/** For each line "PLACE AMOUNT" it does a fixed amount of work, and more as the line says. */
public final class Lines {
    private static final int ROUNDS = 1_000_000;
    private static byte[] kept;

    static int usual(int rounds) {
        var sum = 0;
        for (var round = 0; round < rounds; round++) sum = (sum + round) % 9973;
        return sum;
    }

    static int planted(int rounds) {
        var sum = 0;
        for (var round = 0; round < rounds; round++) sum = (sum + round) % 9973;
        return sum;
    }

    static void work(int percent) {
        usual(ROUNDS);
        planted(ROUNDS / 100 * percent);
    }

    static void distinct(int count) {
        var seen = new ArrayList<Integer>();
        for (var each = 0; each < count; each++) {
            if (!seen.contains(each)) seen.add(each);
        }
    }

    /** The frames of this method name an object that is not yet constructed, and its handler covers itself. */
    static Object awkward(int amount) {
        synchronized (Lines.class) {
            return amount < 0 ? null : new StringBuilder(amount > 0 ? "some" : "none");
        }
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        // A Scanner would run a counted regular expression after "done", while the test reads the counts.
        var input = new BufferedReader(new InputStreamReader(System.in));
        for (var line = input.readLine(); line != null; line = input.readLine()) {
            var words = line.split(" ");
            var amount = Integer.parseInt(words[1]);
            awkward(amount);
            switch (words[0]) {
                case "main" -> work(amount);
                case "threads" -> {
                    Thread[] threads = {new Thread(() -> work(amount)), new Thread(() -> work(amount))};
                    for (var thread : threads) thread.start();
                    for (var thread : threads) thread.join();
                }
                case "distinct" -> distinct(amount);
                case "branches" -> Large.run(amount);
                case "switch" -> {
                    for (var each = 0; each < amount; each++) Large.choose(each);
                }
                case "allocate" -> kept = new byte[amount];
                default -> {
                    usual(ROUNDS);
                    System.err.println(words[0]);
                    usual(3 * ROUNDS);
                    System.err.println(words[0]);
                }
            }
            System.out.println("done");
        }
    }
}
