using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Exporting;

/// <summary>
/// The released public form of <see cref="ExportRow"/>, which covers only the first and the total time.
/// </summary>
public sealed record Figure(string Name, SeriesKey Key, SeriesPoint Point, MachineInfo Machine)
{
    public static IReadOnlyList<Figure> Of(IReadOnlyList<Run> runs) =>
        [
            .. from row in ExportRow.Of(runs)
            let key = SeriesKey.Of(row.Key)
            where key is not null
            select new Figure(row.Name, key, row.Point, row.Machine),
        ];
}
