using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Agents;

/// <summary>
/// Reads the counts of the agents that a subject's processes have loaded, through files in one folder.
/// </summary>
/// <remarks>
/// The harness creates <c>N.request</c>. Each agent then replaces <c>PID.THREAD.counts</c>, which has two lines of JSON:
/// a <see cref="Header"/>, and the running totals by function. <c>PID.THREAD.fault</c> holds an agent's error, and
/// <c>PID.THREAD.gone</c> says that the thread has ended.
/// </remarks>
/// <param name="runtime">Its name, for messages.</param>
internal sealed class AgentFolder(string folder, string runtime, Subject subject)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(5);

    private readonly HashSet<string> _lost = [];
    private int _request;

    /// <summary>Copies a file that is built into this assembly to a folder, and gives its path.</summary>
    public static string WriteResource(string name, string folder)
    {
        using var resource = typeof(AgentFolder).Assembly.GetManifestResourceStream(name)!;
        using var file = File.Create(Path.Combine(folder, name));
        resource.CopyTo(file);
        return file.Name;
    }

    public async Task<Counts> ReadAsync(CancellationToken cancellation)
    {
        try
        {
            File.Create(Path.Combine(folder, $"{++_request}.request")).Dispose();
            return Sum(await AnswersAsync(cancellation));
        }
        catch (Exception cause) when (cause is IOException or JsonException)
        {
            throw new CountingException(
                $"the counts of its {runtime} processes cannot be read: {cause.Message}",
                cause
            );
        }
    }

    private static int ProcessOf(string answer) =>
        int.Parse(Path.GetFileName(answer).Split('.')[0], CultureInfo.InvariantCulture);

    private static T Parse<T>(string line) => JsonSerializer.Deserialize<T>(line, JsonSerializerOptions.Web)!;

    private static bool HasEnded(string answer)
    {
        try
        {
            using var process = Process.GetProcessById(ProcessOf(answer));
            return File.Exists(Path.ChangeExtension(answer, "gone"));
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private async Task<string[]> AnswersAsync(CancellationToken cancellation)
    {
        for (var waiting = Stopwatch.StartNew(); ; await Task.Delay(PollInterval, cancellation))
        {
            if (
                Directory.GetFiles(folder, "*.fault").Select(File.ReadAllText).FirstOrDefault(text => text != "") is
                { } fault
            )
            {
                throw new CountingException($"the counter failed inside {runtime}: {fault}");
            }

            var answers = Directory.GetFiles(folder, "*.counts");
            if (answers.Length == 0)
            {
                throw new CountingException($"none of its processes is a {runtime} that loaded the counter");
            }

            if (Array.Find(answers, IsAwaited) is not { } silent)
            {
                return answers;
            }

            if (waiting.Elapsed > subject.Times.Timeout)
            {
                throw new CountingException(
                    $"its {runtime} process {ProcessOf(silent)} gave no counts in {subject.Times.Timeout.TotalSeconds:0} s; "
                        + "it is blocked, or never rests"
                );
            }
        }
    }

    private bool IsAwaited(string answer)
    {
        // In this order, so that what it wrote as it ended is seen.
        var hasEnded = HasEnded(answer);
        var header = Parse<Header>(File.ReadLines(answer).First());
        var isLast = header.Final || (header.BeforeKill && hasEnded);
        if (isLast || header.Answered >= _request || _lost.Contains(answer))
        {
            return false;
        }

        // What ran before the first reading is in no sample.
        if (hasEnded && _lost.Add(answer) && _request > 1)
        {
            throw new CountingException("one of its processes or threads was killed before it could give its counts");
        }

        return !hasEnded;
    }

    private static Counts Sum(string[] answers)
    {
        Dictionary<CountedFunction, long> work = [];
        Dictionary<CountedFunction, long> calls = [];
        List<Header> headers = [];
        foreach (var lines in answers.Select(File.ReadAllLines))
        {
            headers.Add(Parse<Header>(lines[0]));
            foreach (var row in Parse<List<Row>>(lines[1]))
            {
                var function = new CountedFunction(row.Name, row.File, row.Line)
                {
                    Module = row.Module,
                    OnlyCalls = row.OnlyCalls,
                };
                work[function] = work.GetValueOrDefault(function) + row.Work;
                calls[function] = calls.GetValueOrDefault(function) + row.Calls;
            }
        }

        return new Counts(work, answers.Select(ProcessOf).ToHashSet())
        {
            Calls = calls,
            Allocated = headers.TrueForAll(header => header.Allocated is not null)
                ? headers.Sum(header => header.Allocated)
                : null,
            WorkAtFirstDiagnostic = headers is [var only] ? only.WorkAtFirstDiagnostic : null,
        };
    }

    /// <param name="Answered">The number of the last request that it answered.</param>
    /// <param name="Final">It runs nothing until it writes again, so the totals hold for any request.</param>
    /// <param name="BeforeKill">
    /// The subject was about to kill this thread, so the totals hold once it has ended.
    /// </param>
    private sealed record Header(
        int Answered,
        bool Final,
        bool BeforeKill,
        long? Allocated,
        long? WorkAtFirstDiagnostic
    );

    private sealed record Row(
        string Name,
        string? Module,
        string? File,
        int? Line,
        long Work,
        long Calls,
        bool OnlyCalls
    );
}
