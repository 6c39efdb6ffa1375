using FlyDiag.Input;

namespace FlyDiag.Kotlin.Tests;

/// <summary>These change the process's environment, so nothing runs beside them.</summary>
[CollectionDefinition(nameof(SetUpTests), DisableParallelization = true)]
[Collection(nameof(SetUpTests))]
public sealed class SetUpTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly Dictionary<string, string> original = [];

    [Fact]
    public async Task Without_Java_the_message_says_what_to_install()
    {
        Set("JAVA_HOME", folder.Root);
        Set("PATH", folder.Root);

        Assert.StartsWith("Kotlin needs Java 17 or later", await RefusalAsync(null), StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Without_npm_or_with_a_wrong_home_the_message_names_the_way_out()
    {
        await KotlinTools.RequireAsync();
        Set("JAVA_HOME", Path.GetDirectoryName((await Jdk.FindAsync(default)).Bin));
        Set("PATH", folder.Root);
        Set("FLYDIAG_CACHE", folder.Root);
        Set("FLYDIAG_KOTLIN_HOME", null);
        Assert.Matches("needs npm on PATH.*FLYDIAG_KOTLIN_HOME", await RefusalAsync(null));
        Assert.Empty(Directory.GetDirectories(folder.PathOf("kotlin")));

        Set("FLYDIAG_KOTLIN_HOME", folder.Root);
        Assert.EndsWith("has no lib/kotlin-compiler.jar", await RefusalAsync(null), StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task Another_revision_is_built_on_an_installed_compiler_once_for_each_change_and_with_warnings_as_errors()
    {
        await KotlinTools.RequireAsync();
        Set(
            "FLYDIAG_KOTLIN_HOME",
            Path.GetDirectoryName(Path.GetDirectoryName(await KotlinCompiler.JarAsync(_ => { }, default)))
        );
        Set("FLYDIAG_CACHE", folder.PathOf("cache"));
        Set("LC_ALL", "C");
        var sources = folder.PathOf("revision");
        Assert.EndsWith("holds no Kotlin server", await RefusalAsync(sources), StringComparison.Ordinal);

        folder.Write("revision/jvm.options", "-Dword=built");
        WriteMain("""System.out.print(System.getProperty("word") + " " + arguments[0]);""");
        var command = await KotlinServer.CommandAsync("file-scoped", sources, _ => { }, default);
        Assert.Equal("built file-scoped", (await folder.RunAsync(command[0], command[1..])).StandardOutput);
        Assert.Equal(command, await KotlinServer.CommandAsync("file-scoped", sources, _ => { }, default));

        WriteMain("java.util.List raw = null;");
        Assert.Matches(@"does not compile: .*Main\.java:1: .*\[rawtypes\]", await RefusalAsync(sources));
    }

    public void Dispose()
    {
        foreach (var (name, value) in original)
        {
            Environment.SetEnvironmentVariable(name, value);
        }

        folder.Dispose();
    }

    private static async Task<string> RefusalAsync(string sources) =>
        (
            await Assert.ThrowsAsync<InputException>(() =>
                KotlinServer.CommandAsync("file-scoped", sources, _ => { }, default)
            )
        ).Message;

    private void WriteMain(string body) =>
        folder.Write(
            "revision/flydiag/Main.java",
            $"package flydiag; class Main {{ public static void main(String[] arguments) {{ {body} }} }}"
        );

    private void Set(string name, string value)
    {
        original.TryAdd(name, Environment.GetEnvironmentVariable(name));
        Environment.SetEnvironmentVariable(name, value);
    }
}
