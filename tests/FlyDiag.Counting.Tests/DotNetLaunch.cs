using FlyDiag.Counting.DotNet;
using FlyDiag.Counting.Launching;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Tests;

/// <summary>Counting launches that share one cache, so that the class library is rewritten once.</summary>
internal static class DotNetLaunch
{
    private static readonly DotNetCounter Counter = new(
        new RewriteCache(new Cache(Path.Combine(AppContext.BaseDirectory, "cache"), mostBytes: 300_000_000))
    );

    public static string Server { get; } = Checkout.AssemblyOf("tests/FlyDiag.CountedServer", "FlyDiag.CountedServer");

    public static async Task<Dictionary<string, CountedCase>> CountAsync(Subject subject, params Case[] cases)
    {
        var counter = new WorkCounter(subject, Counter, await Counter.NameForAsync(subject, default), _ => { });
        return await counter.LaunchAsync(cases, _ => { }, default).ToDictionaryAsync(counted => counted.Case);
    }

    public static double Work(this CountedCase counted) => counted.Mean(sample => sample.Work);

    public static double Mean(this CountedCase counted, Func<CountedSample, long?> metric)
    {
        Assert.True(counted.Failure is null, counted.Failure);
        return counted.Samples.Average(sample => metric(sample).Value);
    }

    public static double WorkOf(this CountedCase counted, string function) =>
        counted.Functions.Where(one => one.Name == function).Sum(one => one.Work);

    public static FunctionWork GrewMostSince(this CountedCase counted, CountedCase before)
    {
        var earlier = before.Functions.ToDictionary(function => function.Function, function => function.Work);
        return counted.Functions.MaxBy(function => function.Work - earlier.GetValueOrDefault(function.Function));
    }

    /// <summary>Gives the first function that a comparison of the two would name.</summary>
    public static FunctionChange CauseSince(this CountedCase counted, CountedCase before) =>
        new CauseRanking(WorkProfile.Of(before), WorkProfile.Of(counted), Verdict.Slower).Functions()[0];

    /// <summary>Copies the files of an assembly's folder, and gives the assembly's copy.</summary>
    public static string CopyProgram(string assembly, string target)
    {
        Directory.CreateDirectory(target);
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(assembly)))
        {
            File.Copy(file, Path.Combine(target, Path.GetFileName(file)));
        }

        return Path.Combine(target, Path.GetFileName(assembly));
    }
}
