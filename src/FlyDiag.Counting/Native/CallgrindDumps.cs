using System.ComponentModel;
using System.Globalization;
using CliWrap;
using CliWrap.Buffered;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Native;

/// <summary>
/// Has each process of one launch dump its counts, and adds the dumps up: each holds what ran since the last.
/// </summary>
internal sealed class CallgrindDumps(string folder, string vgdb, Subject subject)
{
    private readonly Dictionary<string, (CountedFunction Function, long Work)> _totals = [];
    private readonly HashSet<int> _counted = [];
    private readonly HashSet<int> _ended = [];
    private bool _hasRead;

    /// <summary>What valgrind must be told, for its dumps to be found and read.</summary>
    public string[] Options =>
        [
            "--compress-strings=no",
            "--compress-pos=no",
            "--vgdb=yes",
            PipesOption,
            $"--callgrind-out-file={Path.Combine(Escaped, "%p.dump")}",
            $"--log-file={Path.Combine(Escaped, "%p.log")}",
        ];

    private string PipesOption => $"--vgdb-prefix={Path.Combine(folder, "vgdb")}";

    private string Escaped => folder.Replace("%", "%%", StringComparison.Ordinal);

    public async Task<Counts> ReadAsync(IReadOnlyCollection<int> processes, CancellationToken cancellation)
    {
        try
        {
            // Valgrind starts a log for each process.
            _counted.UnionWith(Directory.GetFiles(folder, "*.log").Select(ProcessOf));
            AddDumps();
            foreach (var process in _counted.Except(_ended).ToList())
            {
                await DumpAsync(process, processes.Contains(process), cancellation);
            }
        }
        catch (Exception cause) when (cause is IOException or Win32Exception)
        {
            throw new CountingException($"callgrind's counts cannot be read: {cause.Message}", cause);
        }

        _hasRead = true;
        return new(_totals.Values.ToDictionary(), _counted.ToHashSet());
    }

    private static int ProcessOf(string file) =>
        int.Parse(Path.GetFileName(file).Split('.')[0], CultureInfo.InvariantCulture);

    private async Task DumpAsync(int process, bool isLiving, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(subject.Times.Timeout);
        BufferedCommandResult result;
        try
        {
            result = await CliWrap
                .Cli.Wrap(vgdb)
                .WithArguments([PipesOption, $"--pid={process}", "--max-invoke-ms=10", "dump"])
                .WithValidation(CommandResultValidation.None)
                .ExecuteBufferedAsync(patience.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new CountingException(
                $"callgrind gave no counts for its process {process} in {subject.Times.Timeout.TotalSeconds:0} s; "
                    + "vgdb needs leave to use ptrace"
            );
        }

        if (AddDumps().Contains(process))
        {
            return;
        }

        // What ran before the first reading is in no sample.
        _ended.Add(process);
        if (isLiving || _hasRead)
        {
            throw new CountingException(
                isLiving
                    ? $"callgrind gave no counts for its process {process}: {result.StandardError.Trim().Split('\n')[^1]}"
                    : "one of its processes was killed before it could give its counts"
            );
        }
    }

    /// <summary>Gives the processes that had any.</summary>
    private HashSet<int> AddDumps()
    {
        HashSet<int> dumped = [];
        foreach (var file in Directory.GetFiles(folder, "*.dump*"))
        {
            if (CallgrindDump.Parse(File.ReadLines(file)) is not { } rows)
            {
                continue;
            }

            foreach (var (function, work) in rows)
            {
                var (known, total) = _totals.GetValueOrDefault(function.Name, (function, 0));
                _totals[function.Name] = (known, total + work);
            }

            // The dump at a process's end has no number.
            if (Path.GetExtension(file) == ".dump")
            {
                _ended.Add(ProcessOf(file));
            }

            dumped.Add(ProcessOf(file));
            File.Delete(file);
        }

        return dumped;
    }
}
