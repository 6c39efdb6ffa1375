using CsCheck;

namespace FlyDiag.Results.Tests;

internal static class Seeded
{
    /// <summary>CsCheck's own seed fixes only the first case; this fixes them all, so that a failure repeats.</summary>
    public static void Check<T>(this Gen<T> generator, Action<T> property, int cases = 200)
    {
        var random = new PCG(1, 2026);
        for (var done = 0; done < cases; done++)
        {
            property(generator.Generate(random, null, out _));
        }
    }
}
