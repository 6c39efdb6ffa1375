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

    private const int NotesBytes = 8192;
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

        // Callgrind fails on any signal to a Go program that it is counting. A Go server gets one whenever a child
        // ends, as "go list" does while a file is loaded, so it is counted only during the passes.
        var isGo = StartedPrograms.Of(subject).Exists(IsGoProgram);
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
            $"--instr-atstart={(isGo ? "no" : "yes")}",
            .. dumps.Options,
            .. subject.Command,
        ];

        // Go also interrupts its goroutines with signals, unless it is told not to. Other programs ignore the setting.
        var environment = subject.Environment.ToDictionary();
        environment[GoSettings] = $"{SubjectProgram.VariableOf(subject, GoSettings)},asyncpreemptoff=1".TrimStart(',');
        var counted = SlowedSubject.Of(subject, LongerLimits) with { Command = command, Environment = environment };
        var prepared = new CountedSubject(counted, dumps.ReadAsync) { OwnFault = dumps.OwnFault };
        return Task.FromResult(isGo ? prepared with { BeginCaseAsync = dumps.PauseAsync } : prepared);
    }

    private static string ToolOf(string name, Subject subject) =>
        SubjectProgram.Find(name, subject) ?? throw new CountingException($"{name}, of valgrind, is not on PATH");

    /// <summary>Go's linker writes a note of this type and name near the start of the file.</summary>
    private static bool IsGoProgram(StartedProgram program) =>
        program.File is { } file
        && StartedPrograms.StartOf(file, NotesBytes).AsSpan().IndexOf("\u0004\0\0\0Go\0\0"u8) >= 0;

    /// <summary>Its functions would be the interpreter's, not the server's.</summary>
    private static bool IsInterpreter(StartedProgram program) =>
        Interpreter().IsMatch(Path.GetFileName(program.Word))
        || Interpreter().IsMatch(Path.GetFileName(program.File) ?? "");

    [GeneratedRegex("^(?:python|pypy|ruby|perl|php|lua|luajit|java|dotnet|mono)[0-9.]*$")]
    private static partial Regex Interpreter();
}
