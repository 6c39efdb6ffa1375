using FlyDiag.Results.Model;

namespace FlyDiag.Results.Trends;

/// <summary>
/// The released public form of <see cref="RunHistory"/>, which covers only the first and the total time.
/// </summary>
public sealed class History
{
    private History(RunHistory whole)
    {
        Whole = whole;
        Series =
        [
            .. from series in whole.Series
            let key = SeriesKey.Of(series.Key)
            where key is not null
            select new Series(key, series.Points),
        ];
    }

    public IReadOnlyList<CommitInfo> Commits => Whole.Commits;

    public IReadOnlyList<Series> Series { get; }

    public IReadOnlyList<MachineInfo> Machines => Whole.Machines;

    internal RunHistory Whole { get; }

    public static History From(IEnumerable<Run> runs) => new(RunHistory.From(runs));
}
