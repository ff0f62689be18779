package cli

import "github.com/spf13/cobra"

func commands(a *app) []*cobra.Command {
	return []*cobra.Command{
		newDemoCommand(a),
		newInitCommand(a),
		newImportCommand(a),
		newCountsCommand(a),
		newSaturationCommand(a),
		newEventsCommand(a),
		newDesignCommand(a),
		newCoordinateCommand(a),
		newOptimizeCommand(a),
		newValidateCommand(a),
		newClearancesCommand(a),
		newEvaluateCommand(a),
		newWhatifCommand(a),
		newCompareCommand(a),
		newVerifyCommand(a),
		newGPSCommand(a),
		newCalibrateCommand(a),
		newReportCommand(a),
		newServeCommand(a),
		newExportCommand(a),
		newPriorityCommand(a), newHighwayCommand(a), newStreetCommand(a),
		newSimulateCommand(a),
		newInspectCommand(a),
		newPushCommand(a),
		newPullCommand(a),
		newDiffCommand(a),
		newActivateCommand(a),
		newStatusCommand(a),
		newSetClockCommand(a),
		newHistoryCommand(a),
		newRollbackCommand(a),
		newUnlockCommand(a),
		newSettingsCommand(a),
	}
}
