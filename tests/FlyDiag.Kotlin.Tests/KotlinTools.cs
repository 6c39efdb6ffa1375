using FlyDiag.Input;

namespace FlyDiag.Kotlin.Tests;

internal static class KotlinTools
{
    /// <summary>Skips the test where Java or npm is missing, except in CI, where that is a failure.</summary>
    public static async Task RequireAsync()
    {
        try
        {
            await Jdk.FindAsync(default);
            await KotlinCompiler.JarAsync(_ => { }, default);
        }
        catch (InputException missing) when (Environment.GetEnvironmentVariable("CI") != "true")
        {
            throw new SkipException(missing.Message);
        }
    }
}
