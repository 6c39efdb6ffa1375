using System.Diagnostics;
using FlyDiag.Cli.Selection;
using FlyDiag.Measuring;
using Spectre.Console;

namespace FlyDiag.Cli.Output;

/// <summary>A bar with the time left on a terminal; elsewhere a plain line for each case.</summary>
internal sealed class RunProgress(Workload workload, int launches)
{
    /// <summary>Rough seconds per subject, which only have to be right relative to each other.</summary>
    private const double LaunchCost = 6,
        CaseCost = 0.7,
        LineCost = 0.0005;

    private readonly double total =
        launches
        * workload.Groups.Sum(group =>
            (group.Subjects.Count * LaunchCost) + group.Cases.Sum(measured => CostOf(group, measured))
        );
    private readonly Stopwatch clock = new();
    private (Group? Group, int Launch) current;
    private double done;
    private double underway;
    private ProgressTask? bar;

    public Task ShowDuringAsync(Func<Task> work)
    {
        clock.Start();
        if (!Terminal.Progress.Profile.Capabilities.Interactive)
        {
            return work();
        }

        // The bar redraws from this process while a subject is being timed, so it does so rarely.
        var display = Terminal
            .Progress.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn());
        display.RefreshRate = TimeSpan.FromSeconds(1);
        return display.StartAsync(context =>
        {
            bar = context.AddTask("starting", maxValue: total);
            return work();
        });
    }

    public void Begin(Group group, int launch, Case measured)
    {
        done += underway;
        underway = CostOf(group, measured) + (current == (group, launch) ? 0 : group.Subjects.Count * LaunchCost);
        current = (group, launch);
        var text =
            $"launch {launch + 1}/{launches} "
            + $"{measured.Name}{(done > 0 ? $", about {Spell(clock.Elapsed * ((total - done) / done))} left" : "")}";
        if (bar is null)
        {
            Terminal.Note($"[{100 * done / total, 3:0}%] {text}");
        }
        else
        {
            (bar.Value, bar.Description) = (done, Markup.Escape(Terminal.OneLine(text)));
        }
    }

    private static double CostOf(Group group, Case measured) =>
        group.Subjects.Count * (CaseCost + (LineCost * measured.Document.LineCount));

    private static string Spell(TimeSpan time) =>
        time.TotalMinutes >= 2 ? $"{time.TotalMinutes:0} min" : $"{Math.Ceiling(time.TotalSeconds):0} s";
}
