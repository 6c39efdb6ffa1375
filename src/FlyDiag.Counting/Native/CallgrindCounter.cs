using System.Text.RegularExpressions;
using FlyDiag.Counting.Subjects;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Native;

/// <summary>Counts machine instructions, by running the subject and its children under valgrind's callgrind.</summary>
internal sealed partial class CallgrindCounter : ICounter
{
    /// <summary>
    /// Callgrind is some 50 times slower, but native servers use little of their limits, and some never answer under it.
    /// </summary>
    private const int LongerLimits = 2;

    private const string GoSettings = "GODEBUG";

    public string NotCounted => "the kernel's work, and what caches and branch prediction cost";

    public bool IsSlow => true;

    public async Task<string?> NameForAsync(Subject subject, CancellationToken cancellation) =>
        SubjectProgram.Find("valgrind", subject) is not null
        && SubjectProgram.PathOf(subject) is not null
        && !StartedPrograms.Of(subject).Exists(IsInterpreter)
            ? $"instructions under {await StartedPrograms.VersionAsync(ToolOf("valgrind", subject), "--version", cancellation)}"
            : null;

    public Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var dumps = new CallgrindDumps(scratch, ToolOf("vgdb", subject), subject);
        string[] command =
        [
            ToolOf("valgrind", subject),
            "--tool=callgrind",
            "--trace-children=yes",
            "--separate-recs=1",
            // Threads run one at a time, and one that spins would otherwise starve the rest.
            "--fair-sched=try",
            // A child would count again what its parent had not yet dumped.
            "--dump-before=fork",
            .. dumps.Options,
            .. subject.Command,
        ];

        // Go interrupts its goroutines with signals, which callgrind cannot follow. Other programs ignore the setting.
        var environment = subject.Environment.ToDictionary();
        environment[GoSettings] = $"{SubjectProgram.VariableOf(subject, GoSettings)},asyncpreemptoff=1".TrimStart(',');
        var counted = SlowedSubject.Of(subject, LongerLimits) with { Command = command, Environment = environment };
        return Task.FromResult(new CountedSubject(counted, dumps.ReadAsync));
    }

    private static string ToolOf(string name, Subject subject) =>
        SubjectProgram.Find(name, subject) ?? throw new CountingException($"{name}, of valgrind, is not on PATH");

    /// <summary>Its functions would be the interpreter's, not the server's.</summary>
    private static bool IsInterpreter(StartedProgram program) =>
        Interpreter().IsMatch(Path.GetFileName(program.Word))
        || Interpreter().IsMatch(Path.GetFileName(program.File) ?? "");

    [GeneratedRegex("^(?:python|pypy|ruby|perl|php|lua|luajit|java|dotnet|mono)[0-9.]*$")]
    private static partial Regex Interpreter();
}
