using System.Diagnostics;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Tests;

/// <summary>A program under a counter. It reads a line, does the work that the line names, and writes a line.</summary>
internal sealed class CountedProgram(Process process, CountReader read) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static Subject SubjectOf(ScratchFolder folder, params string[] command) =>
        new()
        {
            Name = "program",
            Language = "text",
            Command = command,
            WorkingDirectory = folder.Root,
            Workspace = folder.Root,
            Times = new() { Timeout = Patience },
        };

    /// <summary>Copies one of the programs beside these tests, and gives its text.</summary>
    public static string Copy(string name, ScratchFolder folder)
    {
        var text = File.ReadAllText(Checkout.PathOf($"tests/FlyDiag.Counting.Tests/Programs/{name}"));
        folder.Write(name, text);
        return text;
    }

    public static int LineOf(string part, string text) =>
        Array.FindIndex(text.Split('\n'), line => line.Contains(part, StringComparison.Ordinal)) + 1;

    public static async Task<CountedProgram> StartAsync(ICounter counter, Subject subject, ScratchFolder folder)
    {
        Assert.NotNull(await counter.NameForAsync(subject, default));
        var scratch = Directory.CreateDirectory(folder.PathOf(Path.GetRandomFileName())).FullName;
        var counted = await counter.PrepareAsync(subject, scratch, _ => { }, default);
        var command = counted.Subject.Command;
        var start = new ProcessStartInfo(SubjectProgram.PathOf(counted.Subject), command.Skip(1))
        {
            WorkingDirectory = folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        foreach (var (name, value) in counted.Subject.Environment)
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start);
        await counted.BeginCaseAsync([], default);
        return new(process, counted.ReadAsync);
    }

    public async Task AskAsync(string line)
    {
        await process.StandardInput.WriteLineAsync(line);
        Assert.StartsWith(
            "done",
            await process.StandardOutput.ReadLineAsync().WaitAsync(Patience),
            StringComparison.Ordinal
        );
    }

    public Task<Counts> ReadAsync() => read([process.Id], default);

    /// <summary>What ran for one line. Functions that did nothing are left out.</summary>
    public async Task<Counts> CountAsync(string line)
    {
        var before = await ReadAsync();
        await AskAsync(line);
        var after = await ReadAsync();
        return after with
        {
            ByFunction = after
                .ByFunction.Select(row => (row.Key, Work: row.Value - before.ByFunction.GetValueOrDefault(row.Key)))
                .Where(row => row.Work != 0)
                .ToDictionary(),
            Allocated = after.Allocated - before.Allocated,
            WorkAtFirstDiagnostic = after.WorkAtFirstDiagnostic - before.Work,
        };
    }

    public static CountedFunction GrewMost(Counts before, Counts after) =>
        after.ByFunction.MaxBy(row => row.Value - before.ByFunction.GetValueOrDefault(row.Key)).Key with
        {
            Module = null,
        };

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }
}
