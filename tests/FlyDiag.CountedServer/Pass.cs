using System.Diagnostics;
using System.Globalization;
using System.Runtime.Loader;

namespace FlyDiag.CountedServer;

internal static class Pass
{
    private static readonly Lazy<Type> Plugin = new(() =>
        new AssemblyLoadContext("plugin")
            .LoadFromAssemblyPath(Environment.GetEnvironmentVariable("PLUGIN"))
            .GetType(typeof(Work).FullName)
    );

    /// <param name="steps">Done in their order.</param>
    public static void Run(string[] steps, Action publish)
    {
        foreach (var step in steps)
        {
            Action action = step.Split('=') switch
            {
                ["publish"] => publish,
                ["names"] => () => Work.CheckNames(Work.Steps),
                ["twice"] => () => Work.CheckTwice(Work.Steps / 50),
                ["thread"] => () => OnThreads(1, () => Work.CheckTwice(Work.Steps / 50)),
                ["threads"] => () => OnThreads(4, () => Work.CheckNames(Work.Steps / 4)),
                ["child"] => () => Execute("dotnet", typeof(Pass).Assembly.Location, "child"),
                ["plugin"] => CallPlugin,
                ["distinct", var size] => () => Work.Distinct(int.Parse(size, CultureInfo.InvariantCulture)),
                ["throw"] => Work.DistinctAfterFault,
                ["allocate"] => () => GC.KeepAlive(new byte[1_000_000]),
                ["shell"] => () => Execute("sh", "-c", "n=0; while [ $n -lt 60000 ]; do n=$((n+1)); done"),
                ["native"] => ClearNatively,
                ["crash"] => () => Environment.Exit(3),
                _ => throw new ArgumentException($"no step '{step}'"),
            };
            action();
        }
    }

    private static void OnThreads(int count, Action action)
    {
        var threads = Enumerable.Range(0, count).Select(_ => new Thread(action.Invoke)).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
    }

    private static void CallPlugin()
    {
        if (Plugin.Value.Assembly.Location != Environment.GetEnvironmentVariable("PLUGIN"))
        {
            throw new InvalidOperationException("the plugin cannot find its own folder");
        }

        Plugin.Value.GetMethod(nameof(Work.CheckTwice)).Invoke(null, [Work.Steps / 50]);
    }

    private static void Execute(string program, params string[] arguments)
    {
        using var process = Process.Start(program, arguments);
        process.WaitForExit();
    }

    private static void ClearNatively()
    {
        var block = new byte[50_000_000];
        var start = Environment.CpuUsage.TotalTime;
        while ((Environment.CpuUsage.TotalTime - start).TotalSeconds < 0.15)
        {
            Array.Clear(block);
        }
    }
}
