using FlyDiag.ScriptedServer;

var script = new Script(args);
if (script.Has("idle"))
{
    Thread.Sleep(TimeSpan.FromMinutes(5));
    return;
}

new Server(
    script,
    new Wire(new BufferedStream(Console.OpenStandardInput()), Console.OpenStandardOutput(), script.Text("log"))
).Serve();
