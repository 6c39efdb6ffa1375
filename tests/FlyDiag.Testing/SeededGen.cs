using CsCheck;

namespace FlyDiag.Testing;

public static class SeededGen
{
    /// <summary>
    /// Returns a generator that gives the same values in every run, if it is sampled on one thread. CsCheck's own
    /// <c>seed</c> fixes only the first value.
    /// </summary>
    public static Gen<T> Seeded<T>(this Gen<T> generator) => new FromOwnSource<T>(generator);

    private sealed class FromOwnSource<T>(Gen<T> generator) : Gen<T>
    {
        private readonly PCG source = new(stream: 1, seed: 1);

        public override T Generate(PCG pcg, Size min, out Size size) => generator.Generate(source, min, out size);
    }
}
