using System.Collections;
using System.Reflection;
using System.Text.Json;
using FlyDiag.Testing;

/// <summary>
/// Runs inside a <see cref="WarmTool"/>, and calls flydiag's entry point for each request on stdin. The runtime
/// requires this name, outside any namespace.
/// </summary>
#pragma warning disable CA1050
internal static class StartupHook
#pragma warning restore CA1050
{
    public static void Initialize()
    {
        // The programs that flydiag starts must not load this hook too.
        Environment.SetEnvironmentVariable("DOTNET_STARTUP_HOOKS", null);
        while (Console.In.ReadLine() is { } line)
        {
            var ending = $"\n{Run(JsonSerializer.Deserialize<WarmTool.Request>(line))}{WarmTool.EndMark}";
            Console.Out.Write(ending);
            Console.Error.Write(ending);
        }

        Environment.Exit(0);
    }

    private static int Run(WarmTool.Request request)
    {
        var usual = request.Variables.Keys.ToDictionary(name => name, Environment.GetEnvironmentVariable);
        SetVariables(request.Variables);
        Environment.CurrentDirectory = request.Folder;

        var output = Console.Out;
        var exitCode = (int)Assembly.GetEntryAssembly().EntryPoint.Invoke(null, [request.Arguments]);

        // The command `serve` turns the console's output away from stdout.
        Console.SetOut(output);
        Environment.CurrentDirectory = AppContext.BaseDirectory;
        SetVariables(usual);

        // These two are what flydiag keeps until its process ends: the locks on cache entries, and the open caches.
        Empty("CacheEntry", "ReaderLocksByFolder");
        Empty("Cache", "ByRoot");
        return exitCode;
    }

    private static void SetVariables(Dictionary<string, string> variables)
    {
        foreach (var (name, value) in variables)
        {
            Environment.SetEnvironmentVariable(name, value);
        }
    }

    private static void Empty(string type, string field)
    {
        var entries = (IDictionary)
            Type.GetType($"FlyDiag.Input.Caching.{type}, FlyDiag.Input", throwOnError: true)
                .GetField(field, BindingFlags.NonPublic | BindingFlags.Static)
                .GetValue(null);
        foreach (var held in entries.Values.OfType<IDisposable>())
        {
            held.Dispose();
        }

        entries.Clear();
    }
}
