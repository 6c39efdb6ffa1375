namespace FlyDiag.Measuring.Sampling;

internal static class BalancedOrder
{
    /// <summary>
    /// Who goes when in a round: any run of as many rounds as there are subjects gives every subject every place once.
    /// </summary>
    public static IEnumerable<T> Of<T>(IReadOnlyList<T> subjects, int round) =>
        subjects.Select((_, place) => subjects[(place + round) % subjects.Count]);
}
