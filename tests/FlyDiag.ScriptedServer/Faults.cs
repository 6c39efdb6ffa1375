using System.Diagnostics;

namespace FlyDiag.ScriptedServer;

internal static class Faults
{
    /// <summary>False if the server is to publish nothing for this change.</summary>
    public static bool Commit(string fault, Wire wire)
    {
        Console.Error.WriteLine($"about to {fault}");
        switch (fault)
        {
            case "hang":
                return false;
            case "freeze":
                Thread.Sleep(Timeout.Infinite);
                break;
            case "crash":
                Environment.Exit(7);
                break;
            case "flood":
                Console.Error.Write(new string('x', 2_000_000));
                break;
            case "flood-forever":
                while (true)
                {
                    Console.Error.WriteLine(new string('x', 1000));
                    Console.Error.WriteLine($"about to {fault}");
                }

            case "noise":
                wire.WriteRaw("Loading plugins...\n");
                break;
            case "garbage":
                wire.WriteRaw("Content-Length: 5\r\n\r\n{oops");
                break;
            case "huge":
                wire.WriteRaw("Content-Length: 99999999999\r\n\r\n");
                break;
        }

        return true;
    }

    /// <summary>Starts a child that outlives the server, and writes both process ids to a file.</summary>
    public static void StartChild(string pidFile)
    {
        using var child = Process.Start(Environment.ProcessPath, [typeof(Faults).Assembly.Location, "idle"]);
        File.AppendAllLines(pidFile, [$"{Environment.ProcessId}", $"{child.Id}"]);
    }
}
