using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// Writes the JSON that history.js reads. Its size decides how soon the page opens, so the points are stored by column.
/// A point's commit is stored as the distance from the previous point, and its interval in thousandths of the median.
/// </summary>
internal sealed class HistoryData(HistoryStretch overview, HistoryLines lines, Func<string, bool> hasPage)
{
    private const int SignificantDigits = 4;

    // The default encoder escapes '<', so no text can close the script element that holds the JSON.
    private static readonly JsonSerializerOptions Json = new(ResultJson.Options)
    {
        WriteIndented = false,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <param name="lead">The page opens with the chart of this line's case and metric.</param>
    public string ToJson(HistoryLine? lead)
    {
        var metrics = lines
            .All.Select(line => line.Key.Metric)
            .Distinct()
            .OrderBy(MetricCatalog.PositionOf)
            .Select(MetricCatalog.Of);
        var data = new
        {
            Commits = lines.Commits.Select(commit => CommitEntry.Of(commit, hasPage)),
            lines.Labels,
            Metrics = metrics.Select(metric => new
            {
                metric.Name,
                Words = metric.Title,
                Unit = metric.Unit.Name,
                metric.Scale.IsDifference,
            }),
            Series = lines.All.Select(Describe),
            Lead = lead is null ? (int?)null : lines.All.TakeWhile(line => !ReferenceEquals(line, lead)).Count(),
        };
        return JsonSerializer.Serialize(data, Json);
    }

    private object Describe(HistoryLine line)
    {
        var (key, points) = (line.Key, line.Points);
        var values = points.ConvertAll(point => point.Source.Value);
        return new
        {
            Since = line.IsChain ? points.Last(point => point.IsStart).Source.Commit.Name : null,
            Breaks = points.Where(point => point.IsStart).Select(point => point.At),
            Machine = line.IsChain ? null : MachineName(key.Machine),
            Engine = Wording.EngineName(key.Engine),
            key.Subject,
            key.Case,
            key.Metric,
            Color = overview.Site.Styles.Of(key.Subject).Color.ToStringRGB(),
            Steps = points.Select((point, index) => point.At - (index == 0 ? 0 : points[index - 1].At)),
            Median = values.Select(value => Rounded(value?.Median)),
            Below = values.Select(value => Thousandths(value?.Median - value?.Low, value)),
            Above = values.Select(value => Thousandths(value?.High - value?.Median, value)),
            Dirty = points.Where(point => point.Source.Commit.Dirty).Select(point => point.At),
            Flags = points
                .Where(point => point.Source.Flags is not null)
                .ToDictionary(point => point.At, point => point.Source.Flags),
            Failures = points
                .Where(point => point.Source.Value is null)
                .Select(point => new
                {
                    point.At,
                    point.Source.Status,
                    Detail = ChangeBox.Brief(point.Source.Detail),
                }),
            Marks = line.Marks.Select(mark => new
            {
                mark.At,
                mark.Label,
                mark.Tone,
                Commit = CommitEntry.Of(mark.Commit, hasPage),
            }),
        };
    }

    /// <summary>Returns a machine's name, with its fingerprint added if another machine has the same name.</summary>
    private string MachineName(string fingerprint)
    {
        var machines = overview.History.Machines;
        var name = Wording.Name(machines.First(machine => machine.Fingerprint == fingerprint));
        return machines.Count(machine => Wording.Name(machine) == name) > 1 ? $"{name} ({fingerprint})" : name;
    }

    private static int Thousandths(double? distance, Estimate? estimate) =>
        estimate?.Median > 0 ? (int)Math.Round(1000 * distance!.Value / estimate.Median) : 0;

    private static double? Rounded(double? value) =>
        value > 0
            ? Math.Round(
                value.Value,
                Math.Clamp(SignificantDigits - 1 - (int)Math.Floor(Math.Log10(value.Value)), 0, 15)
            )
            : value;
}
