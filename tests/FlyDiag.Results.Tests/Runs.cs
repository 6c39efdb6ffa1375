using System.Text.Json;
using CsCheck;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Tests;

/// <summary>Made-up runs, on a line of commits named c0, c1 and so on.</summary>
internal static class Runs
{
    public static readonly DateTimeOffset Epoch = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static readonly MachineInfo Machine = new("m1", "Test CPU", 2, "Linux", ".NET 10");

    /// <summary>Text made of what means something in CSV, Markdown, HTML or a path.</summary>
    public static readonly Gen<string> AwkwardText = Gen.OneOf(
            "=",
            "+",
            "-",
            "@",
            "'",
            "\"",
            ",",
            ";",
            "\t",
            "\n",
            "\r\n",
            " ",
            "a",
            "B",
            "1",
            "1.",
            "é",
            "😀",
            "|",
            "\\",
            "/",
            "..",
            "<b>",
            "&amp;",
            "*",
            "_",
            "`",
            "[x](y)",
            "![",
            "#",
            "~~",
            "$",
            ":",
            "http://example.com",
            "www.example.com"
        )
        .Array[1, 6]
        .Select(string.Concat);

    private static int made;

    public static CommitInfo Commit(int number) =>
        new()
        {
            Id = $"c{number}",
            Parents = number == 0 ? [] : [$"c{number - 1}"],
            Title = $"Change {number}",
            Date = Epoch.AddDays(number),
            Depth = number + 1,
        };

    public static CaseResult Timed(double totalMs, string name = "case", string subject = "subject") =>
        new()
        {
            Subject = subject,
            Case = name,
            Fingerprint = "f1",
            Status = CaseStatus.Ok,
            SampleCount = 1,
            TotalMs = new Estimate(totalMs, totalMs / 2, totalMs * 2),
        };

    public static CaseResult Failed(string name = "case") =>
        Timed(0, name) with
        {
            Status = CaseStatus.Timeout,
            Detail = "no reply",
            SampleCount = 0,
            TotalMs = null,
        };

    /// <summary>Each starts later than the one made before it.</summary>
    public static Run Of(CommitInfo commit, params CaseResult[] results)
    {
        var started = Epoch.AddMinutes(Interlocked.Increment(ref made));
        return new Run
        {
            Id = Run.NewId(started),
            Started = started,
            Engine = Engines.Sampler,
            Commit = commit,
            Machine = Machine,
            Results = results,
        };
    }

    /// <summary>One run for each time; null is a failure.</summary>
    public static List<Run> Line(params double?[] times) =>
        [.. times.Select((time, number) => Of(Commit(number), time is null ? Failed() : Timed(time.Value)))];

    /// <summary>Runs hold lists, so they are compared as JSON.</summary>
    public static string Json(object value) => JsonSerializer.Serialize(value, ResultJson.Options);
}
