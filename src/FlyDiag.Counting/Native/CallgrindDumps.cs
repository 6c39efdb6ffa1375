using System.ComponentModel;
using System.Globalization;
using FlyDiag.Input;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Native;

/// <summary>
/// Makes each process of one launch dump its counts, and adds the dumps up. A dump holds only what ran since the
/// previous dump of its process.
/// </summary>
internal sealed class CallgrindDumps(string folder, string vgdb, Subject subject)
{
    private readonly Dictionary<string, (CountedFunction Function, long Work)> _totals = [];
    private readonly CallPath _root = new();
    private readonly Dictionary<CallPath, long> _byPath = [];
    private readonly Dictionary<CountedFunction, long> _calls = [];
    private readonly HashSet<int> _countedProcesses = [];
    private readonly HashSet<int> _endedProcesses = [];
    private bool _hasRead;
    private bool _isPaused;

    /// <summary>The options that valgrind needs so that this class can request, find and read its dumps.</summary>
    public string[] Options =>
        [
            "--compress-strings=no",
            "--compress-pos=no",
            "--vgdb=yes",
            PipesOption,
            $"--callgrind-out-file={Path.Combine(EscapedFolder, "%p.dump")}",
            $"--log-file={Path.Combine(EscapedFolder, "%p.log")}",
        ];

    private string PipesOption => $"--vgdb-prefix={Path.Combine(folder, "vgdb")}";

    /// <summary>
    /// The folder as valgrind's options must spell it, since a percent sign starts a placeholder there.
    /// </summary>
    private string EscapedFolder => folder.Replace("%", "%%", StringComparison.Ordinal);

    public async Task<Counts> ReadAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        try
        {
            // Valgrind starts a log for each process.
            _countedProcesses.UnionWith(Directory.GetFiles(folder, "*.log").Select(ProcessOf));
            AddDumps();
            foreach (var process in _countedProcesses.Except(_endedProcesses).ToList())
            {
                await DumpAsync(process, processes.Contains(process), cancellation);
            }

            if (_isPaused)
            {
                await SwitchCountingAsync(processes, isOn: true, cancellation);
            }
        }
        catch (Exception cause) when (cause is IOException or Win32Exception)
        {
            throw new CountingException($"callgrind's counts cannot be read: {cause.Message}", cause);
        }

        _hasRead = true;
        return new(_totals.Values.ToDictionary(), _countedProcesses.ToHashSet())
        {
            ByPath = _byPath.ToDictionary(),
            Calls = _calls.ToDictionary(),
        };
    }

    /// <summary>Stops the counting until the next reading.</summary>
    public Task PauseAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation) =>
        SwitchCountingAsync(processes, isOn: false, cancellation);

    /// <summary>
    /// Returns a message if callgrind has stopped on a signal, which its log shows as a failed assertion, or else null.
    /// </summary>
    public string? DescribeCounterFault() =>
        Directory
            .GetFiles(folder, "*.log")
            .Any(log => File.ReadAllText(log).Contains("post_signal): Assertion", StringComparison.Ordinal))
            ? "callgrind fails on a signal in a pass, as a Go program gets when a child of it ends; "
                + "time this case instead"
            : null;

    private async Task SwitchCountingAsync(
        IReadOnlyCollection<int> processes,
        bool isOn,
        CancellationToken cancellation
    )
    {
        foreach (var process in processes.Where(_countedProcesses.Contains))
        {
            await SendCommandAsync(process, ["instrumentation", isOn ? "on" : "off"], cancellation);
        }

        _isPaused = !isOn;
    }

    private static int ProcessOf(string file) =>
        int.Parse(Path.GetFileName(file).Split('.')[0], CultureInfo.InvariantCulture);

    private async Task<ProgramResult> SendCommandAsync(int process, string[] command, CancellationToken cancellation)
    {
        var debugger = new ExternalProgram([vgdb, PipesOption, $"--pid={process}", "--max-invoke-ms=10", .. command]);
        try
        {
            return await debugger.RunAsync(subject.Times.Timeout, cancellation);
        }
        catch (TimeoutException)
        {
            throw new CountingException(
                $"callgrind gave no counts for its process {process} in {subject.Times.Timeout.TotalSeconds:0} s; "
                    + "vgdb needs permission to use ptrace"
            );
        }
    }

    private async Task DumpAsync(int process, bool isLiving, CancellationToken cancellation)
    {
        var result = await SendCommandAsync(process, ["dump"], cancellation);
        if (AddDumps().Contains(process))
        {
            return;
        }

        _endedProcesses.Add(process);
        if (isLiving)
        {
            throw new CountingException(
                $"callgrind gave no counts for its process {process}: {result.StandardError.Trim().Split('\n')[^1]}"
            );
        }

        // Counts that are lost before the first reading do not matter, since that work belongs to no sample.
        if (_hasRead)
        {
            throw new CountingException("one of its processes was killed before it could give its counts");
        }
    }

    private void Add(CallgrindDump dump)
    {
        foreach (var (function, work) in dump.Functions.Values)
        {
            var (known, total) = _totals.GetValueOrDefault(function.Name, (function, 0));
            _totals[function.Name] = (known, total + work);
        }

        foreach (var edge in dump.Edges.Where(edge => edge.Caller != edge.Callee && _totals.ContainsKey(edge.Callee)))
        {
            var callee = _totals[edge.Callee].Function;
            _calls[callee] = _calls.GetValueOrDefault(callee) + edge.Calls;
        }

        foreach (var (names, work) in new CallGraph(dump).Stacks())
        {
            var path = names.Aggregate(_root, (caller, name) => caller.WithCallee(_totals[name].Function));
            _byPath[path] = _byPath.GetValueOrDefault(path) + work;
        }
    }

    /// <summary>
    /// Adds every complete dump to the totals and deletes its file. Returns the ids of the processes that had a dump.
    /// </summary>
    private HashSet<int> AddDumps()
    {
        HashSet<int> dumped = [];
        foreach (var file in Directory.GetFiles(folder, "*.dump*"))
        {
            if (CallgrindDump.Parse(File.ReadLines(file)) is not { } dump)
            {
                continue;
            }

            Add(dump);

            // Callgrind numbers the files of a process's dumps, except for the one that it writes when the process
            // ends.
            if (Path.GetExtension(file) == ".dump")
            {
                _endedProcesses.Add(ProcessOf(file));
            }

            dumped.Add(ProcessOf(file));
            File.Delete(file);
        }

        return dumped;
    }
}
