namespace FlyDiag.CountedServer;

/// <summary>The three checks differ only in their names.</summary>
internal static class Work
{
    public const int Steps = 2_000_000;

    public static int CheckNames(int steps)
    {
        var hash = 1;
        for (var step = 0; step < steps; step++)
        {
            hash = (hash * 31) + step;
        }

        return hash;
    }

    public static int CheckTwice(int steps)
    {
        var hash = 1;
        for (var step = 0; step < steps; step++)
        {
            hash = (hash * 31) + step;
        }

        return hash;
    }

    public static int CheckInChild(int steps)
    {
        var hash = 1;
        for (var step = 0; step < steps; step++)
        {
            hash = (hash * 31) + step;
        }

        return hash;
    }

    /// <summary>Linear in its own code, and quadratic inside the class library.</summary>
    public static void Distinct(int size)
    {
        List<string> seen = [];
        for (var number = 0; number < size; number++)
        {
            var name = NameOf(number);
            if (!seen.Contains(name))
            {
                seen.Add(name);
            }
        }
    }

    public static void DistinctAfterFault()
    {
        try
        {
            NameOf(-1);
        }
        catch (ArgumentOutOfRangeException)
        {
            _ = Enumerable.Repeat("a", 100_000).ToList().Contains("b");
        }
    }

    /// <summary>Checks the names again only if the collector has taken the last result.</summary>
    public static void CheckUnlessCached()
    {
        if (!Cached.TryGetTarget(out _))
        {
            Cached.SetTarget(CheckTwice(Steps));
        }
    }

    /// <summary>The runtime sorts an enum's names when it is first asked, and keeps them by a weak handle.</summary>
    public static void NameKey() => GC.KeepAlive(Enum.GetName(ConsoleKey.F1));

    private static WeakReference<object> Cached { get; } = new(null);

    private static string NameOf(int number)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(number);
        return $"name{number:00000}";
    }
}
