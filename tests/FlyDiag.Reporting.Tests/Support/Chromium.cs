using Microsoft.Playwright;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>The system's Chromium, headless. None is ever downloaded.</summary>
internal static class Chromium
{
    public const string Missing = "Chromium is not on PATH, and FLYDIAG_CHROMIUM is not set";

    /// <summary>The headless shell comes first. It has no window around the page, and needs less CPU.</summary>
    private static readonly string[] Names =
    [
        "chromium-headless-shell",
        "chromium",
        "chromium-browser",
        "google-chrome",
        "chrome.exe",
    ];

    private static readonly string[] Flags =
    [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];

    /// <summary>Null where there is none.</summary>
    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("FLYDIAG_CHROMIUM") is { Length: > 0 } named
            ? named
            : (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(Path.PathSeparator)
                .SelectMany(_ => Names, Path.Combine)
                .FirstOrDefault(File.Exists);

    public static Task<IBrowser> LaunchAsync(IPlaywright playwright) =>
        playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Executable ?? throw new InvalidOperationException(Missing), Args = Flags }
        );

    public static string AddressOf(string path) => new Uri(path).AbsoluteUri;
}
