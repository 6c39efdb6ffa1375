using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Agents;

/// <summary>
/// Reads the counts of the agents that a subject's Node or JVM processes have loaded. The harness and the agents
/// communicate through files in one folder.
/// </summary>
/// <remarks>
/// The harness creates <c>N.request</c>. Each agent then replaces <c>PID.THREAD.counts</c>, which has two lines of
/// JSON: a <see cref="Header"/>, and the running totals by function. <c>PID.THREAD.fault</c> holds an agent's error,
/// and <c>PID.THREAD.gone</c> says that the thread has ended.
/// </remarks>
/// <param name="runtime">The name of the runtime, for messages.</param>
internal sealed class AgentFolder(string folder, string runtime, Subject subject)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(5);

    private readonly HashSet<string> _lostFiles = [];
    private int _latestRequest;

    /// <summary>Copies an embedded resource of this assembly to a folder, and returns the path of the copy.</summary>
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
            File.Create(Path.Combine(folder, $"{++_latestRequest}.request")).Dispose();
            return Sum(await WaitForAnswersAsync(cancellation));
        }
        catch (Exception cause) when (cause is IOException or JsonException)
        {
            throw new CountingException(
                $"the counts of its {runtime} processes cannot be read: {cause.Message}",
                cause
            );
        }
    }

    private static int ProcessOf(string countsFile) =>
        int.Parse(Path.GetFileName(countsFile).Split('.')[0], CultureInfo.InvariantCulture);

    private static T Parse<T>(string line) => JsonSerializer.Deserialize<T>(line, JsonSerializerOptions.Web)!;

    private static bool HasEnded(string countsFile)
    {
        try
        {
            using var process = Process.GetProcessById(ProcessOf(countsFile));
            return File.Exists(Path.ChangeExtension(countsFile, "gone"));
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    /// <summary>Waits until no agent owes an answer to the latest request, and returns the files of counts.</summary>
    private async Task<string[]> WaitForAnswersAsync(CancellationToken cancellation)
    {
        for (var waiting = Stopwatch.StartNew(); ; await Task.Delay(PollInterval, cancellation))
        {
            var faults = Directory.GetFiles(folder, "*.fault").Select(File.ReadAllText);
            if (faults.FirstOrDefault(text => text != "") is { } fault)
            {
                throw new CountingException($"the counter failed inside {runtime}: {fault}");
            }

            var countsFiles = Directory.GetFiles(folder, "*.counts");
            if (countsFiles.Length == 0)
            {
                throw new CountingException($"none of its processes is a {runtime} that loaded the counter");
            }

            if (Array.Find(countsFiles, IsAnswerPending) is not { } pendingFile)
            {
                return countsFiles;
            }

            if (waiting.Elapsed > subject.Times.Timeout)
            {
                var seconds = subject.Times.Timeout.TotalSeconds;
                throw new CountingException(
                    $"its {runtime} process {ProcessOf(pendingFile)} gave no counts in {seconds:0} s; "
                        + "it is blocked, or never idle"
                );
            }
        }
    }

    private bool IsAnswerPending(string countsFile)
    {
        // The check for the thread's end comes first, so that the header includes whatever the agent wrote as it ended.
        var hasEnded = HasEnded(countsFile);
        var header = Parse<Header>(File.ReadLines(countsFile).First());
        var areTotalsFinal = header.Final || (header.BeforeKill && hasEnded);
        if (areTotalsFinal || header.Answered >= _latestRequest || _lostFiles.Contains(countsFile))
        {
            return false;
        }

        // Counts that are lost before the first reading do not matter, since that work belongs to no sample.
        if (hasEnded && _lostFiles.Add(countsFile) && _latestRequest > 1)
        {
            throw new CountingException("one of its processes or threads was killed before it could give its counts");
        }

        return !hasEnded;
    }

    private static Counts Sum(string[] countsFiles)
    {
        Dictionary<CountedFunction, long> work = [];
        Dictionary<CountedFunction, long> calls = [];
        List<Header> headers = [];
        foreach (var lines in countsFiles.Select(File.ReadAllLines))
        {
            headers.Add(Parse<Header>(lines[0]));
            foreach (var row in Parse<List<FunctionRow>>(lines[1]))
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

        return new Counts(work, countsFiles.Select(ProcessOf).ToHashSet())
        {
            Calls = calls,
            Allocated = headers.TrueForAll(header => header.Allocated is not null)
                ? headers.Sum(header => header.Allocated)
                : null,
            WorkAtFirstDiagnostic = headers is [var only] ? only.WorkAtFirstDiagnostic : null,
        };
    }

    /// <summary>The first line of a file of counts.</summary>
    /// <param name="Answered">The number of the last request that the agent answered.</param>
    /// <param name="Final">
    /// Whether the thread runs nothing until it writes the file again. The totals are then valid for any request.
    /// </param>
    /// <param name="BeforeKill">
    /// Whether the subject was about to kill this thread. The totals are then valid once the thread has ended.
    /// </param>
    private sealed record Header(
        int Answered,
        bool Final,
        bool BeforeKill,
        long? Allocated,
        long? WorkAtFirstDiagnostic
    );

    /// <summary>One function's running totals, from the second line of a file of counts.</summary>
    private sealed record FunctionRow(
        string Name,
        string? Module,
        string? File,
        int? Line,
        long Work,
        long Calls,
        bool OnlyCalls
    );
}
