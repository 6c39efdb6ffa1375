using System.Text.RegularExpressions;
using FlyDiag.Counting.Subjects;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Native;

/// <summary>Counts machine instructions, by running the subject and its children under valgrind's callgrind.</summary>
internal sealed partial class CallgrindCounter : ICounter
{
    /// <summary>
    /// The factor for the subject's time limits. Callgrind is some 50 times slower, but native servers use little of
    /// their limits, and some never answer under it, so that a longer limit would only prolong the wait.
    /// </summary>
    private const int TimeLimitFactor = 2;

    private const int GoNoteSearchBytes = 8192;
    private const string GoSettingsVariable = "GODEBUG";

    public bool IsSlow => true;

    public async Task<string?> NameForAsync(Subject subject, CancellationToken cancellation)
    {
        if (
            SubjectProgram.Find("valgrind", subject) is null
            || SubjectProgram.PathOf(subject) is null
            || StartedPrograms.Of(subject).Exists(IsInterpreter)
        )
        {
            return null;
        }

        var version = await StartedPrograms.VersionAsync(ToolOf("valgrind", subject), "--version", cancellation);
        return $"instructions under {version}";
    }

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
            // A forked child would otherwise count again whatever its parent had not yet dumped.
            "--dump-before=fork",
            $"--instr-atstart={(isGo ? "no" : "yes")}",
            .. dumps.Options,
            .. subject.Command,
        ];

        // Go also interrupts its goroutines with signals, unless it is told not to. Other programs ignore the setting.
        var environment = subject.Environment.ToDictionary();
        var goSettings = SubjectProgram.VariableOf(subject, GoSettingsVariable);
        environment[GoSettingsVariable] = $"{goSettings},asyncpreemptoff=1".TrimStart(',');
        var counted = SlowedSubject.Of(subject, TimeLimitFactor) with { Command = command, Environment = environment };
        var prepared = new CountedSubject(counted, dumps.ReadAsync)
        {
            DescribeCounterFault = dumps.DescribeCounterFault,
        };
        return Task.FromResult(isGo ? prepared with { BeginCaseAsync = dumps.PauseAsync } : prepared);
    }

    private static string ToolOf(string name, Subject subject) =>
        SubjectProgram.Find(name, subject) ?? throw new CountingException($"{name}, of valgrind, is not on PATH");

    /// <summary>
    /// Recognises a Go program by the type and name of the note that Go's linker writes near the start of the file.
    /// </summary>
    private static bool IsGoProgram(StartedProgram program) =>
        program.File is { } file
        && StartedPrograms.ReadFirstBytes(file, GoNoteSearchBytes).AsSpan().IndexOf("\u0004\0\0\0Go\0\0"u8) >= 0;

    /// <summary>
    /// Returns whether the program is an interpreter or a virtual machine. Callgrind would report that program's
    /// functions instead of the server's.
    /// </summary>
    private static bool IsInterpreter(StartedProgram program) =>
        Interpreter().IsMatch(Path.GetFileName(program.Word))
        || Interpreter().IsMatch(Path.GetFileName(program.File) ?? "");

    [GeneratedRegex("^(?:python|pypy|ruby|perl|php|lua|luajit|java|dotnet|mono)[0-9.]*$")]
    private static partial Regex Interpreter();
}
