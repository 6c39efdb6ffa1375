using FlyDiag.Cli.Commands;

return await CommandLine.RunAsync(
    args,
    [
        RunCommand.Create(),
        CompareCommand.Create(),
        BackfillCommand.Create(),
        BisectCommand.Create(),
        DetectCommand.Create(),
        NightlyCommand.Create(),
        ReportCommand.Create(),
        ImportCommand.Create(),
        ExportCommand.Create(),
        InitCommand.Create(),
        DoctorCommand.Create(),
        HighlightCommand.Create(),
        ProfileCommand.Create(),
        MicroCommand.Create(),
        ServeCommand.Create(),
        CorpusCommand.Create(),
    ]
);
