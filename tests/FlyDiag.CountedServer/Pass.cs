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

    private static readonly Lazy<Type> Streamed = new(() =>
    {
        using var file = File.OpenRead(Environment.GetEnvironmentVariable("PLUGIN"));
        return new AssemblyLoadContext("streamed").LoadFromStream(file).GetType(typeof(Work).FullName);
    });

    private static readonly Lazy<Type> Beside = new(() =>
        new AssemblyLoadContext("beside")
            .LoadFromAssemblyPath(Path.GetFullPath("../plugin/FlyDiag.CountedServer.dll", OwnFolder))
            .GetType(typeof(Work).FullName)
    );

    /// <summary>A program that its own launcher starts often asks for that file's folder.</summary>
    private static string OwnFolder =>
        Environment.GetEnvironmentVariable("BY_LAUNCHER") is null
            ? AppContext.BaseDirectory
            : Path.GetDirectoryName(Environment.ProcessPath);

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
                ["stream"] => () => CheckTwiceIn(Streamed.Value),
                ["beside"] => () => CheckTwiceIn(Beside.Value),
                ["killed"] => KillChildAfterItsWork,
                ["distinct", var size] => () => Work.Distinct(int.Parse(size, CultureInfo.InvariantCulture)),
                ["cached"] => Work.CheckUnlessCached,
                ["enum"] => Work.NameKey,
                ["collect"] => GC.Collect,
                ["throw"] => Work.DistinctAfterFault,
                ["allocate"] => () => GC.KeepAlive(new byte[1_000_000]),
                ["shell"] => () => Execute("sh", "-c", "n=0; while [ $n -lt 60000 ]; do n=$((n+1)); done"),
                ["awk"] => () => Execute("awk", "BEGIN { for (n = 0; n < 1000000; n++) sum += n }"),
                ["spin"] => () => Enumerable.Range(0, 200).ToList().ForEach(_ => Work.CheckNames(Work.Steps)),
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

        CheckTwiceIn(Plugin.Value);
    }

    private static void CheckTwiceIn(Type work) =>
        work.GetMethod(nameof(Work.CheckTwice)).Invoke(null, [Work.Steps / 50]);

    private static void KillChildAfterItsWork()
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Pass).Assembly.Location, "child", "waits"])
        {
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start);
        process.StandardOutput.ReadLine();
        process.Kill();
        process.WaitForExit();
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
