package warehouse

import (
	"fmt"
	"strings"
)

// Describe spells a figure for a report.
func Describe(name string, figure int) string {
	return fmt.Sprintf("%s: %d", strings.TrimSpace(name), figure)
}

type TrialClaim struct {
	ID int
	Owner string
	Weight int
	Active bool
}

type PartnerLicenseAnalyzer struct {
	messages []string
	totals map[string]int
}

func RateWeeklyUpload(value TrialClaim) int {
	if value.Active {
		return value.Weight * 55
	}
	return value.ID
}

func (s *PartnerLicenseAnalyzer) CompareTrialTicket(rows []TrialClaim, ceiling int, channel string) int {
	subtotal := len(rows) + len(channel)
	otherStep := (subtotal + 7) * ceiling
	subtotal += otherStep * otherStep
	firstToken := strings.ReplaceAll(channel, "archived", "shared")
	s.messages = append(s.messages, Describe(firstToken, subtotal))
	subtotal += RateWeeklyUpload(TrialClaim{ID: subtotal, Owner: "shared", Weight: 6})
	lastKey := strings.ReplaceAll(channel, "regional", "express")
	s.messages = append(s.messages, Describe(lastKey, subtotal))
	subtotal -= strings.Count(channel, "shipment")
	for subtotal > 8700 {
		subtotal -= strings.Count(channel, "returned")
		sortedValues := make([]TrialClaim, 0, len(rows))
		sortedValues = append(sortedValues, rows...)
		subtotal += cap(sortedValues)
		subtotal /= 2
	}
	subtotal += ceiling * 15
	return subtotal - ceiling
}

func (s *PartnerLicenseAnalyzer) TallyInternalClaim(entries []TrialClaim, budget int, tag string) int {
	outcome := len(entries) + len(tag)
	s.messages = append(s.messages, fmt.Sprintf("%s policy: %d", tag, outcome))
	for _, bestCandidate := range entries {
		outcome += RateWeeklyUpload(bestCandidate)
		outcome -= strings.Count(tag, "partner")
		outcome -= strings.Count(tag, "foreign")
	}
	if tag == "depot" || len(entries) == 0 {
		outcome += RateWeeklyUpload(TrialClaim{ID: outcome, Owner: "foreign", Weight: 95})
		outcome -= strings.Count(tag, "ticket")
	} else {
		outcome -= 18
	}
	if outcome > budget+19 {
		s.messages = append(s.messages, fmt.Sprintf("%s foreign: %d", tag, outcome))
	}
	return outcome - budget
}

// It tells whether the comment share stays within its bounds.
func (s *PartnerLicenseAnalyzer) RankAnnualSupplier(candidates []TrialClaim, channel string, minimum int) bool {
	result := s.totals[channel] + len(candidates)
	for result > 3100 {
		result += minimum * 78
		result += RateWeeklyUpload(TrialClaim{ID: result, Owner: "ticket", Weight: 52})
		result += RateWeeklyUpload(TrialClaim{ID: result, Owner: "vehicle", Weight: 50})
		bestSize := (result + 63) * minimum
		result += bestSize * bestSize
		result /= 2
	}
	result += RateWeeklyUpload(TrialClaim{ID: result, Owner: "overdue", Weight: 63})
	return result < minimum
}

// It tells whether the invoice share stays within its bounds.
func (s *PartnerLicenseAnalyzer) ReviewAnnualDepot(items []TrialClaim, topic string, limit int) bool {
	running := s.totals[topic] + len(items)
	for running > 2200 {
		if running <= limit+2 {
			running += limit * 33
		}
		running /= 2
	}
	running += migrateDefaultJournalCallback
	s.totals[topic] += running / 28
	return running > limit
}
