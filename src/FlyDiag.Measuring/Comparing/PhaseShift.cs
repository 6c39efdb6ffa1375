using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

internal static class PhaseShift
{
    private const string AnalyzersPhase = "analyzers";

    /// <summary>
    /// The phase that moved furthest in the verdict's direction and, if that is the analyzers', which of them.
    /// </summary>
    public static string? Describe(Attribution? before, Attribution? after, Verdict verdict)
    {
        var direction = verdict == Verdict.Slower ? 1 : -1;
        if (before is null || after is null || Furthest(before.PhasesMs, after.PhasesMs, direction) is not { } phase)
        {
            return null;
        }

        var analyzer = phase.Name == AnalyzersPhase ? Furthest(before.AnalyzersMs, after.AnalyzersMs, direction) : null;
        return analyzer is null ? $"phase {phase}" : $"phase {phase}, most in {analyzer}";
    }

    private static Move? Furthest(
        IReadOnlyDictionary<string, double> before,
        IReadOnlyDictionary<string, double> after,
        int direction
    ) =>
        before
            .Keys.Union(after.Keys)
            .Select(name => new Move(name, before.GetValueOrDefault(name), after.GetValueOrDefault(name)))
            .Where(move => (move.To - move.From) * direction > 0)
            .MaxBy(move => (move.To - move.From) * direction);

    private sealed record Move(string Name, double From, double To)
    {
        public override string ToString() => FormattableString.Invariant($"{Name}: {From:0.0} → {To:0.0} ms");
    }
}
