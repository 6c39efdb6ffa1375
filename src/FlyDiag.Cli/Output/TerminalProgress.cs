using System.Diagnostics;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Shows progress on stderr. A terminal gets a bar with the time left, and any other output gets a plain line for each
/// case.
/// </summary>
internal sealed class TerminalProgress : IProgressListener
{
    public Stream BuildOutput { get; } = Console.OpenStandardError();

    public void Note(string text) => Terminal.Note(text);

    public void Warn(string text) => Terminal.Warn(text);

    public void Measured(Run run) => RunTable.PrintFailures(run);

    public void Compared(PairedComparison comparison)
    {
        ComparisonTable.Print(comparison, Terminal.Progress);
        ComparisonTable.PrintFailures(comparison);
    }

    public Task FollowAsync(Func<Action<SamplingStep>, Task> sampling)
    {
        var clock = Stopwatch.StartNew();
        if (!Terminal.Progress.Profile.Capabilities.Interactive)
        {
            return sampling(step => Note($"[{$"{100 * step.Done:0}".PadLeft(3)}%] {Describe(step, clock.Elapsed)}"));
        }

        var display = Terminal
            .Progress.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn());

        // Redrawing the bar uses the processor while a subject is being timed, so it is redrawn rarely.
        display.RefreshRate = TimeSpan.FromSeconds(1);
        return display.StartAsync(context =>
        {
            var bar = context.AddTask("starting", maxValue: 1);
            return sampling(step =>
            {
                bar.Value = step.Done;
                bar.Description = Markup.Escape(Terminal.OneLine(Describe(step, clock.Elapsed)));
            });
        });
    }

    private static string Describe(SamplingStep step, TimeSpan spent) =>
        step.Done is > 0 and < 1
            ? $"{step.Description}, about {Wording.Wait(spent * ((1 - step.Done) / step.Done))} left"
            : step.Description;
}
