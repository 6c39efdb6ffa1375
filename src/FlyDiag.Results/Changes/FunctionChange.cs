using FlyDiag.Results.Model;

namespace FlyDiag.Results.Changes;

/// <summary>
/// A function's own work in one pass at two revisions, with that of the class library which it calls.
/// </summary>
/// <param name="File">Null where the symbols do not tell, as is the line.</param>
internal sealed record FunctionChange(string Function, double Base, double Head, string? File = null, int? Line = null)
{
    private const int MostListed = 5;

    /// <summary>Of the change, below which a function explains too little to be named.</summary>
    private const double LeastShare = 0.05;

    /// <summary>Those that moved as the whole did, the furthest first.</summary>
    /// <param name="change">Of the whole: head less base.</param>
    public static List<FunctionChange> Between(
        IReadOnlyList<FunctionWork> before,
        IReadOnlyList<FunctionWork> after,
        double change
    )
    {
        var (old, fresh) = (before.ToDictionary(one => one.Name), after.ToDictionary(one => one.Name));
        var moved = after
            .UnionBy(before, one => one.Name)
            .Select(one => new FunctionChange(
                one.Name,
                old.GetValueOrDefault(one.Name)?.Work ?? 0,
                fresh.GetValueOrDefault(one.Name)?.Work ?? 0,
                one.File,
                one.Line
            ))
            .OrderByDescending(ShareOf);

        // Where the change is spread thin, the largest part still shows where.
        return [.. moved.Where((one, place) => ShareOf(one) > (place == 0 ? 0 : LeastShare)).Take(MostListed)];

        double ShareOf(FunctionChange one) => (one.Head - one.Base) / change;
    }
}
