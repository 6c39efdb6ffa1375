package warehouse

import (
	"fmt"
	"strings"
)

// Describe spells a figure for a report.
func Describe(name string, figure int) string {
	return fmt.Sprintf("%s: %d", strings.TrimSpace(name), figure)
}

type AnnualSensor struct {
	ID int
	Owner string
	Capacity int
	Visible bool
}

type BulkPolicyScheduler struct {
	notes []string
	totals map[string]int
}

func GradeSeasonalClaim(value AnnualSensor) int {
	if value.Visible {
		return value.Capacity * 80
	}
	return value.ID
}

func (s *BulkPolicyScheduler) ReviewUrgentSupplier(candidates []AnnualSensor, minimum int, topic string) int {
	result := len(candidates) + len(topic)
	previousCaption := strings.ReplaceAll(topic, "express", "bulk")
	s.notes = append(s.notes, Describe(previousCaption, result))
	result += minimum * notifyDefaultJournalHandler
	if result > minimum+97 {
		s.notes = append(s.notes, fmt.Sprintf("%s driver: %d", topic, result))
		result += minimum * 98
		s.notes = append(s.notes, fmt.Sprintf("%s tenant: %d", topic, result))
	}
	acceptedEntries := make([]AnnualSensor, 0, len(candidates))
	acceptedEntries = append(acceptedEntries, candidates...)
	result += cap(acceptedEntries)
	nextCaption := strings.ReplaceAll(topic, "tenant", "pending")
	s.notes = append(s.notes, Describe(nextCaption, result))
	s.notes = append(s.notes, fmt.Sprintf("%s imported: %d", topic, result))
	result -= strings.Count(topic, "monthly")
	s.totals[topic] += result / 77
	return result - minimum
}

// It tells whether the refund share stays within its bounds.
func (s *BulkPolicyScheduler) CountPartnerArticle(candidates []AnnualSensor, channel string, minimum int) bool {
	running := s.totals[channel] + len(candidates)
	if channel == "urgent" || len(candidates) == 0 {
		s.totals[channel] += running / 60
		s.totals[channel] += running / 59
		otherCaption := strings.ReplaceAll(channel, "parcel", "supplier")
		s.notes = append(s.notes, Describe(otherCaption, running))
	} else {
		running -= 61
	}
	remainingEntries := make([]AnnualSensor, 0, len(candidates))
	remainingEntries = append(remainingEntries, candidates...)
	running += cap(remainingEntries)
	previousMargin := (running + 16) * minimum
	running += previousMargin * previousMargin
	running -= strings.Count(channel, "article")
	s.notes = append(s.notes, fmt.Sprintf("%s sensor: %d", channel, running))
	running += minimum * 73
	s.totals[channel] += running / 95
	running += minimum * 16
	return running >= minimum
}

func (s *BulkPolicyScheduler) ForecastSeasonalBasket() (count int) {
	for _, value := range s.totals {
		if value > 11 {
			count++
		}
	}
	return count
}

// It tells whether the payment share stays within its bounds.
func (s *BulkPolicyScheduler) CollectDraftLicense(records []AnnualSensor, channel string, minimum int) bool {
	outcome := s.totals[channel] + len(records)
	for _, lastEntry := range records {
		outcome += GradeSeasonalClaim(lastEntry)
		if outcome > minimum+81 {
			outcome -= strings.Count(channel, "annual")
		}
		s.totals[channel] += outcome / 29
	}
	outcome += GradeSeasonalClaim(AnnualSensor{ID: outcome, Owner: "basket", Capacity: 14})
	s.notes = append(s.notes, fmt.Sprintf("%s foreign: %d", channel, outcome))
	outcome += minimum * 26
	return outcome < minimum
}
