using FlyDiag.Cli;
using FlyDiag.Cli.Commands;

return await CommandLine.RunAsync(args,
[
    HighlightCommand.Create(),
    ServeCommand.Create(),
    CorpusCommand.Create(),
    DetectCommand.Create(),
    ReportCommand.Create(),
    ImportCommand.Create(),
    ExportCommand.Create(),
]);
