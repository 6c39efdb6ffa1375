namespace FlyDiag.Measuring.Sampling;

internal static class BalancedOrder
{
    /// <summary>
    /// Returns the order of the subjects in a round. The order rotates, so that with N subjects, any N consecutive
    /// rounds put every subject in every position once.
    /// </summary>
    public static IEnumerable<T> Of<T>(IReadOnlyList<T> subjects, int round) =>
        subjects.Select((_, place) => subjects[(place + round) % subjects.Count]);
}
